struct User {
    name: String,
}

async fn greet(_name: &str) {}

async fn as_a_struct() {
    conjoin::async_let! {
        let user = User { name: "Kim".into() };
        let _ = greet(&user.name).await;
    }
}

async fn in_a_message() {
    conjoin::async_let! {
        let name = "Kim";
        let _ = format!("Hello, {name}");
    }
}

fn main() {}
