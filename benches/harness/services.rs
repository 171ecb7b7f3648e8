//! Real calls: tokio's channels, permits, timers and sockets, each with a runtime of its own.
//!
//! The tasks that serve them end with the process.

use std::io;
use std::net::Ipv4Addr;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::runtime::{Builder, Runtime};
use tokio::sync::{Mutex, Semaphore, mpsc, oneshot};
use tokio::task::yield_now;
use tokio_stream::wrappers::ReceiverStream;

use crate::Workload;
use crate::inputs::{call, uneven};

#[derive(Clone, Copy)]
pub enum Threads {
    One,
    Two,
}

impl Threads {
    /// It is leaked, so that rows can share it.
    pub fn runtime(self) -> &'static Runtime {
        self.runtime_with_sockets(false)
    }

    /// With the I/O driver, every yield costs a system call, which would hide what is measured.
    fn runtime_with_sockets(self, sockets: bool) -> &'static Runtime {
        let mut builder = match self {
            Self::One => Builder::new_current_thread(),
            Self::Two => Builder::new_multi_thread(),
        };
        if sockets {
            builder.enable_io();
        }
        Box::leak(Box::new(builder.worker_threads(2).enable_time().build().expect("a runtime")))
    }
}

pub trait Service: Send + Sync + 'static {
    /// How a row's name describes the calls.
    const CALLS: &str;
    const USES_SOCKETS: bool = false;

    fn start() -> impl Future<Output = Self>;
    fn answer(&'static self, question: u64) -> impl Future<Output = u64> + Send;
}

/// A service, and the runtime on which it and its callers run.
pub struct Backend<S> {
    service: S,
    threads: Threads,
    runtime: &'static Runtime,
}

impl<S: Service> Backend<S> {
    /// It is leaked, so that calls can be spawned.
    pub fn start(threads: Threads) -> &'static Self {
        let runtime = threads.runtime_with_sockets(S::USES_SOCKETS);
        Box::leak(Box::new(Self { service: runtime.block_on(S::start()), threads, runtime }))
    }

    pub fn row(&self, subject: &str, units: usize) -> Workload {
        let threads = match self.threads {
            Threads::One => "",
            Threads::Two => ", two threads",
        };
        Workload::new(format!("{subject}, {}{threads}", S::CALLS), units).on(self.runtime)
    }

    pub fn call(&'static self, question: u64) -> impl Future<Output = io::Result<u64>> + Send {
        call(self.service.answer(question))
    }

    pub fn calls(
        &'static self,
        len: usize,
    ) -> impl Iterator<Item = impl Future<Output = io::Result<u64>> + Send> + Send {
        (0..len as u64).map(|question| self.call(question))
    }
}

/// A task that takes questions from a bounded channel, and answers each at once on a oneshot.
pub struct Actor(mpsc::Sender<(u64, oneshot::Sender<u64>)>);

impl Service for Actor {
    const CALLS: &str = "questions to an actor";

    async fn start() -> Self {
        let (mailbox, mut questions) = mpsc::channel::<(_, oneshot::Sender<_>)>(64);
        tokio::spawn(async move {
            while let Some((question, reply)) = questions.recv().await {
                reply.send(question).expect("the caller is waiting");
            }
        });
        Self(mailbox)
    }

    async fn answer(&'static self, question: u64) -> u64 {
        let (reply, answer) = oneshot::channel();
        self.0.send((question, reply)).await.expect("the actor is running");
        answer.await.expect("the actor answers")
    }
}

/// A call takes one of three permits, and yields once while it holds it.
pub struct Permits(Semaphore);

impl Service for Permits {
    const CALLS: &str = "calls that share 3 permits";

    async fn start() -> Self {
        Self(Semaphore::new(3))
    }

    async fn answer(&'static self, question: u64) -> u64 {
        let _permit = self.0.acquire().await.expect("the semaphore is open");
        yield_now().await;
        question
    }
}

/// A task that answers out of order, and lets the callers run before each answer. They wait under
/// a time-out.
pub struct Timeouts(mpsc::UnboundedSender<oneshot::Sender<u64>>);

impl Service for Timeouts {
    const CALLS: &str = "oneshots under time-outs";

    async fn start() -> Self {
        let (mailbox, mut callers) = mpsc::unbounded_channel::<oneshot::Sender<_>>();
        tokio::spawn(async move {
            let mut waiting = Vec::new();
            while callers.recv_many(&mut waiting, usize::MAX).await > 0 {
                for left in (1..=waiting.len() as u32).rev() {
                    yield_now().await;
                    let chosen = uneven(left.into(), left) as usize - 1;
                    waiting.swap_remove(chosen).send(1).expect("the caller is waiting");
                }
            }
        });
        Self(mailbox)
    }

    async fn answer(&'static self, _: u64) -> u64 {
        let (reply, answer) = oneshot::channel();
        self.0.send(reply).expect("the task is running");
        let answer = tokio::time::timeout(Duration::from_secs(600), answer).await;
        answer.expect("the answer is in time").expect("the task answers")
    }
}

/// A pool of open connections to an echo server on loopback.
pub struct Echoes(Vec<Mutex<TcpStream>>);

impl Echoes {
    /// Each takes two file descriptors, of which a process often may have only 1,024.
    const CONNECTIONS: usize = 100;

    async fn connect() -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        let mut pool = Vec::new();
        for _ in 0..Self::CONNECTIONS {
            let client = TcpStream::connect(listener.local_addr()?).await?;
            let (server, _) = listener.accept().await?;
            client.set_nodelay(true)?;
            server.set_nodelay(true)?;
            tokio::spawn(Self::serve(server));
            pool.push(Mutex::new(client));
        }
        Ok(Self(pool))
    }

    async fn serve(mut socket: TcpStream) -> io::Result<()> {
        let mut buffer = [0; 64];
        loop {
            match socket.read(&mut buffer).await? {
                0 => return Ok(()),
                len => socket.write_all(&buffer[..len]).await?,
            }
        }
    }
}

impl Service for Echoes {
    const CALLS: &str = "TCP echoes";
    const USES_SOCKETS: bool = true;

    async fn start() -> Self {
        Self::connect().await.expect("connections on loopback")
    }

    async fn answer(&'static self, question: u64) -> u64 {
        let mut socket = self.0[question as usize % self.0.len()].lock().await;
        socket.write_u64(question).await.expect("the server is reading");
        socket.read_u64().await.expect("the server echoes")
    }
}

/// What all the channels of a row carry between them.
pub const MESSAGES: usize = 4_000;

/// One of `channels` bounded channels, into which a new task sends its share of the `MESSAGES`.
pub fn fed_channel(channels: usize) -> ReceiverStream<u64> {
    let (sender, receiver) = mpsc::channel(16);
    tokio::spawn(async move {
        for message in 0..(MESSAGES / channels) as u64 {
            sender.send(message).await.expect("the receiver is open");
        }
    });
    ReceiverStream::new(receiver)
}
