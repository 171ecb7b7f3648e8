import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiFunction;

/**
 * Runs scenarios on the real CompletableFuture and prints one line for each. main.rs runs the same
 * ones on conjoin. To record them: java tests/oracle/Oracle.java > tests/oracle/jdk.txt
 *
 * <p>A script such as "a- b+" fails input a and then completes input b; x cancels. The line shows
 * the state of the result after each step.
 */
public class Oracle {
    static final List<String> ONE_INPUT = List.of("a+", "a-", "ax");
    static final List<String> TWO_INPUTS =
            List.of("a+ b+", "b+ a+", "a- b+", "b+ a-", "a+ b-", "b- a+", "a- b-", "b- a-", "ax b+");

    /** What the callbacks of the current scenario have seen. */
    static final List<String> seen = new ArrayList<>();

    interface Operation
            extends BiFunction<CompletableFuture<String>, CompletableFuture<String>, CompletableFuture<?>> {}

    static String describe(Throwable error) {
        if (error instanceof CompletionException) return describe(error.getCause());
        if (error instanceof CancellationException) return "cancelled";
        if (error instanceof TimeoutException) return "timed-out";
        return "failed(" + error.getMessage() + ")";
    }

    static String describe(Object value, Throwable error) {
        return error != null ? describe(error) : "ok(" + (value == null ? "" : value) + ")";
    }

    static String state(CompletableFuture<?> future) {
        return future.isDone() ? awaited(future) : "pending";
    }

    static String awaited(CompletableFuture<?> future) {
        return future.handle(Oracle::describe).join();
    }

    static boolean act(CompletableFuture<String> input, String step) {
        String name = step.substring(0, 1);
        return switch (step.charAt(1)) {
            case '+' -> input.complete(name);
            case '-' -> input.completeExceptionally(new Exception(name));
            default -> input.cancel(false);
        };
    }

    static void print(String scenario, Object outcome) {
        System.out.println(scenario + ": " + outcome + (seen.isEmpty() ? "" : " saw " + String.join(" ", seen)));
        seen.clear();
    }

    static void scripted(String name, List<String> scripts, Operation operation) {
        for (String script : scripts) {
            CompletableFuture<String> a = new CompletableFuture<>(), b = new CompletableFuture<>();
            CompletableFuture<?> result = operation.apply(a, b);
            List<String> states = new ArrayList<>();
            for (String step : script.split(" ")) {
                act(step.startsWith("a") ? a : b, step);
                states.add(state(result));
            }
            print(name + " " + script, String.join(" ", states));
        }
    }

    static void stages() {
        scripted("thenApply", ONE_INPUT, (a, b) -> a.thenApply(x -> x + "!"));
        scripted("thenAccept", ONE_INPUT, (a, b) -> a.thenAccept(seen::add));
        scripted("thenRun", ONE_INPUT, (a, b) -> a.thenRun(() -> seen.add("run")));
        scripted("exceptionally", ONE_INPUT, (a, b) -> a.exceptionally(Oracle::describe));
        scripted("handle", ONE_INPUT, (a, b) -> a.handle(Oracle::describe));
        scripted("whenComplete", ONE_INPUT, (a, b) -> a.whenComplete((x, e) -> seen.add(describe(x, e))));
        scripted("thenCompose", TWO_INPUTS, (a, b) -> a.thenCompose(x -> b.thenApply(y -> x + y)));
        scripted("thenCombine", TWO_INPUTS, (a, b) -> a.thenCombine(b, (x, y) -> x + y));
        scripted("applyToEither", TWO_INPUTS, (a, b) -> a.applyToEither(b, x -> x + "!"));
        scripted("exceptionallyCompose", TWO_INPUTS, (a, b) -> a.exceptionallyCompose(e -> b));
        scripted("handleCompose", TWO_INPUTS,
                (a, b) -> a.handle((x, e) -> b.thenApply(y -> describe(x, e) + y)).thenCompose(next -> next));
        scripted("allOf", TWO_INPUTS, (a, b) -> CompletableFuture.allOf(a, b).thenApply(all -> a.join() + b.join()));
        scripted("anyOf", TWO_INPUTS, (a, b) -> CompletableFuture.anyOf(a, b));
    }

    static void settlingTwice() {
        for (String first : ONE_INPUT) {
            for (String second : List.of("b+", "b-", "bx")) {
                CompletableFuture<String> future = new CompletableFuture<>();
                print("settle " + first + " " + second,
                        act(future, first) + " " + act(future, second) + " " + state(future));
            }
        }
    }

    static void timeouts() {
        for (String step : List.of("a+", "a-", "never")) {
            CompletableFuture<String> strict = new CompletableFuture<>(), lenient = new CompletableFuture<>();
            boolean settles = !step.equals("never");
            long millis = settles ? 60_000 : 10;
            strict.orTimeout(millis, TimeUnit.MILLISECONDS);
            lenient.completeOnTimeout("default", millis, TimeUnit.MILLISECONDS);
            if (settles) {
                act(strict, step);
                act(lenient, step);
            }
            print("orTimeout " + step, awaited(strict));
            print("completeOnTimeout " + step, awaited(lenient));
        }
        CompletableFuture<String> source = new CompletableFuture<>();
        awaited(source.orTimeout(10, TimeUnit.MILLISECONDS));
        print("the source after a time-out", state(source));
    }

    static void theRest() {
        print("allOf nothing", state(CompletableFuture.allOf()));
        print("anyOf nothing", state(CompletableFuture.anyOf()));

        CompletableFuture.completedFuture("a").thenAccept(seen::add);
        print("a stage that nobody awaits", "built");

        CompletableFuture<String> winner = new CompletableFuture<>(), loser = new CompletableFuture<>();
        CompletableFuture.anyOf(winner, loser.thenAccept(seen::add));
        act(winner, "a+");
        act(loser, "b+");
        print("the loser of anyOf", "completed");

        CompletableFuture<String> future = new CompletableFuture<>();
        for (String callback : List.of("1", "2", "3")) future.whenComplete((x, e) -> seen.add(callback));
        act(future, "a+");
        print("three callbacks", state(future));
    }

    public static void main(String[] arguments) {
        stages();
        settlingTwice();
        timeouts();
        theRest();
    }
}
