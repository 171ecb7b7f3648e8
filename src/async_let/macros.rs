//! The two macros, and the expansion that they share.

/// Runs 1 to 26 `let` statements concurrently, where later ones may use the values of earlier ones.
///
/// **Write `.await` on each call.** Without it, `let a = get();` only makes a future and runs nothing.
/// That compiles, and if you await such futures after the macro, they run one after the other.
///
/// Each right side is async code, and runs once. They all start together, in order, on the current
/// task. In a later right side, an earlier name is a *handle*: a `Copy` value that awaits to a
/// reference, `&T`, as soon as its statement has finished. The macro itself awaits all of the
/// statements, and after it each name is a plain, owned value.
///
/// ```
/// # futures::executor::block_on(async {
/// # async fn load_name(id: u32) -> String { format!("user{id}") }
/// # async fn load_scores(id: u32) -> Vec<u32> { vec![id, 3] }
/// # async fn load_avatar(name: &str) -> String { format!("{name}.png") }
/// let id = 7;
/// conjoin::async_let! {
///     let name = load_name(id).await;
///     let mut scores: Vec<u32> = load_scores(id).await;
///     let avatar = load_avatar(name.await).await; // Waits for `name`, but not for `scores`.
/// }
///
/// scores.sort();
/// assert_eq!((name.as_str(), avatar.as_str(), scores), ("user7", "user7.png", vec![3, 7]));
/// # });
/// ```
///
/// Nothing is spawned or allocated, and nothing has to be `Clone` or `'static`: a right side borrows
/// the caller's variables as an `async` block does. It works on any executor. If the calls can fail,
/// use [`try_async_let!`](crate::try_async_let).
///
/// # Forms
///
/// | Statement | Means |
/// |---|---|
/// | `let name = ..;` | The value is `name` after the macro. |
/// | `let mut name = ..;` | The same, and it is mutable after the macro. |
/// | `let _ = ..;` | The right side runs for its effect, and its value is dropped as it finishes. |
/// | `let name: Type = ..;` | Any of those, with the type of the value. |
///
/// As in plain Rust, `let _ = sender;` does not drop `sender`. Write `let _ = drop(sender);`.
///
/// # Handles
///
/// A handle is [`IntoFuture`], so you can also pass it to [`join`](crate::join()) or to a time-out.
/// If an error message mentions the type `NeedsDotAwait`, you have used a handle as if it were the
/// value: write `name.await`.
///
/// As with an ordinary `let`, a name is in scope only below its statement, so a cycle does not
/// compile. The values are moved when the macro ends, so one cannot keep a reference into another.
///
/// ```compile_fail,E0425
/// # async {
/// conjoin::async_let! {
///     let chicken = *egg.await;
///     let egg = *chicken.await;
/// }
/// # };
/// ```
///
/// The enclosing future is `Send` when the right sides and their values are. A value whose handle is
/// used must also be `Sync`, because it is shared by reference.
///
/// # `return`, `?`, `break` and `&mut`
///
/// Each right side is an `async` block of its own, which is alive at the same time as the others.
///
/// | In a right side | Rule |
/// |---|---|
/// | `?`, `return Err(..)` | Only [`try_async_let!`](crate::try_async_let) allows them. They drop the other statements, and return the error from the enclosing function. |
/// | Any other `return`, also `return Ok(..)` | It does not compile. Let the statement give a value, such as an `Option`, and return after the macro. |
/// | `break`, `continue` | They work for a loop or a labelled block inside the right side, but cannot reach one around the macro. |
/// | `&mut` of a variable | One statement may change a variable if no other statement uses it. To share one, use a `Cell` or a lock. |
/// | `&mut` of an earlier name | A handle gives only `&T`. Declare the name with `let mut`, and change it after the macro. |
///
/// ```
/// # futures::executor::block_on(async {
/// # async fn cached(_: u32) -> Option<u32> { Some(1) }
/// # async fn load_price(_: u32) -> u32 { 2 }
/// async fn price(id: u32, log: &mut Vec<u32>) -> u32 {
///     conjoin::async_let! {
///         let hit = cached(id).await;
///         let fresh = 'load: {
///             if hit.await.is_some() { break 'load 0 } // Leaves this statement only.
///             load_price(id).await
///         };
///         let _ = log.push(id); // No other statement uses `log`.
///     }
///     if let Some(price) = hit { return price }
///     fresh
/// }
/// assert_eq!(price(7, &mut vec![]).await, 1);
/// # });
/// ```
///
/// # Fairness and cancel safety
///
/// The statements take turns as the inputs of [`join`](crate::join()) do. If the enclosing future is
/// dropped, or a right side panics, the unfinished statements are dropped, and then the values of
/// those that had finished. With the feature `tracing`, a drop [logs the names](crate#which-input-is-stuck)
/// of the statements that were still waiting.
#[macro_export]
macro_rules! async_let {
    ($($statements:tt)*) => { $crate::__async_let!(join; $($statements)*); };
}

/// Like [`async_let!`](crate::async_let), where a right side may use `?`.
///
/// **Write `.await` on each call**, or it does not run beside the others.
///
/// The first `?` that meets an error drops the other statements, and returns from the enclosing
/// function or `async` block, which must return a `Result`. The error is converted with `From`, as it
/// is by any `?`, so the calls may have different error types. `return Err(..)` works in the same way,
/// but `return Ok(..)` does not compile. See the [rules](crate::async_let#return--break-and-mut) for
/// `return`, `break` and `&mut`.
///
/// ```
/// # use std::{io, num::ParseIntError};
/// # async fn load_user(id: u32) -> io::Result<User> { Ok(User { name: format!("user{id}"), paid: true }) }
/// # async fn load_orders(id: u32) -> Result<Vec<u32>, ParseIntError> { Ok(vec![id, 3]) }
/// # async fn load_avatar(name: &str) -> io::Result<String> { Ok(format!("{name}.png")) }
/// # async fn bill(orders: &[u32]) -> io::Result<u32> { Ok(orders.iter().sum()) }
/// struct User { name: String, paid: bool }
/// struct Page { user: User, orders: Vec<u32>, avatar: String, invoice: Option<u32> }
///
/// async fn page(id: u32) -> anyhow::Result<Page> {
///     conjoin::try_async_let! {
///         let user = load_user(id).await?;
///         let orders = load_orders(id).await?;
///         let avatar = load_avatar(&user.await.name).await?;
///         let invoice = if user.await.paid { Some(bill(orders.await).await?) } else { None };
///     }
///     Ok(Page { user, orders, avatar, invoice })
/// }
///
/// let page = futures::executor::block_on(page(7)).unwrap();
/// assert_eq!((page.avatar.as_str(), page.invoice), ("user7.png", Some(10)));
/// ```
///
/// # Forms
///
/// It takes 1 to 26 statements, each of which is `let name = ..;`, `let mut name = ..;` or
/// `let _ = ..;`, with or without a type, as in `let name: Type = ..;`.
#[macro_export]
macro_rules! try_async_let {
    ($($statements:tt)*) => { $crate::__async_let!(try_join; $($statements)*); };
}

/// Reads one statement at a time, so that hygiene gives each its own `cell`, `job` and `signal`.
#[doc(hidden)]
#[macro_export]
macro_rules! __async_let {
    // One dot for each statement that there is room for.
    ($join:ident; $($rest:tt)*) => {
        $crate::__async_let!(
            @read $join [] [. . . . . . . . . . . . . . . . . . . . . . . . . .] $($rest)*
        );
    };

    (@read $join:ident [$($read:tt)*] [. $($room:tt)*]
        let mut $name:ident $(: $type:ty)? = $value:expr; $($rest:tt)*
    ) => {
        $crate::__async_let!(
            @read $join [$($read)* (cell job signal [mut] $name $name [$($type)?] $value)] [$($room)*] $($rest)*
        );
    };
    (@read $join:ident [$($read:tt)*] [. $($room:tt)*]
        let $name:ident $(: $type:ty)? = $value:expr; $($rest:tt)*
    ) => {
        $crate::__async_let!(
            @read $join [$($read)* (cell job signal [] $name $name [$($type)?] $value)] [$($room)*] $($rest)*
        );
    };
    (@read $join:ident [$($read:tt)*] [. $($room:tt)*]
        let _ $(: $type:ty)? = $value:expr; $($rest:tt)*
    ) => {
        $crate::__async_let!(
            @read $join [$($read)* (cell job signal [] unnamed _ [] { let _ $(: $type)? = $value; })]
            [$($room)*] $($rest)*
        );
    };
    (@read $join:ident
        [$(($cell:ident $job:ident $signal:ident [$($mut:tt)?] $name:ident $shown:tt [$($type:ty)?] $value:expr))+]
        $room:tt
    ) => {
        $(let mut $cell = $crate::__private::ValueCell$(::<$type>)?::empty();)+
        {
            $(
                let (filler, handle, $signal) = $cell.split();
                let $job = async {
                    let value $(: $type)? = $value;
                    let end = $crate::__async_let!(@end $join filler.fill(value));
                    let exit = $crate::__private::Exit::new(end);
                    if false {
                        return $crate::__async_let!(@output $join exit.never());
                    }
                    $crate::__async_let!(@output $join exit.take())
                };
                #[allow(unused_variables)]
                let $name = handle;
            )+
            let jobs = ::core::pin::pin!($crate::__private::$join(
                ($($job,)+),
                $crate::__private::Origin::named(
                    &[$crate::__async_let!(@name $join), $(::core::stringify!($shown)),+],
                ),
            ));
            $crate::__async_let!(@await $join $crate::__private::Graph::new(jobs, [$($signal),+]));
        }
        $(
            // A value that only other statements use is not unused.
            #[allow(unused_variables)]
            let $($mut)? $name = $cell.into_value();
        )+
    };
    (@read $join:ident $read:tt [] let $($rest:tt)*) => {
        ::core::compile_error!(
            "at most 26 statements can run together; move some into an `async fn` of their own"
        );
    };
    (@read $($other:tt)*) => {
        ::core::compile_error!(
            "expected statements like `let name = ..;` or `let mut name: Type = ..;`, \
             each with one name and a closing `;`"
        );
    };

    (@name join) => { "async_let!" };
    (@name try_join) => { "try_async_let!" };

    (@end join $filled:expr) => { $crate::__private::UseTryAsyncLetForQuestionMark($filled) };
    (@end try_join $filled:expr) => { $filled };

    (@output join $end:expr) => { $end };
    (@output try_join $end:expr) => { ::core::result::Result::Ok($end) };

    (@await join $graph:expr) => { $graph.await };
    // With no conversion here, each `?` infers the enclosing function's error type as its target.
    (@await try_join $graph:expr) => {
        if let ::core::result::Result::Err(error) = $graph.await {
            return ::core::result::Result::Err(error);
        }
    };
}
