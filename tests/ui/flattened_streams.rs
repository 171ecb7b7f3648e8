use conjoin::pipeline::Pipeline;
use futures::stream::{Empty, empty};

fn main() {
    let _ = Pipeline::iter([empty::<u8>()]).flatten();
    let _ = Pipeline::iter([Ok::<Empty<u8>, ()>(empty())]).try_flatten();
}
