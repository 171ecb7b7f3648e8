#![deny(unused_must_use)]

fn main() {
    conjoin::combine!(async { 1 }, |a| a);
    conjoin::all_of([async { 1 }]);
    conjoin::stream::merge([futures::stream::iter([1])]);
}
