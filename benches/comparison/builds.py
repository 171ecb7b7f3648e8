"""What a library adds to a user's build, in time and in machine code, measured on scratch crates."""

import json
import re
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from comparison.project import ROOT, locked_version, run

LIBRARIES: list[str] = ["conjoin", "futures", "futures-buffered", "futures-concurrency"]
TOKIO_FEATURES: dict[str, list[str]] = {"conjoin": ["tokio"], "futures-buffered": ["tokio-coop"]}
MANY_SITES: int = 9


@dataclass(frozen=True)
class Call:
    name: str
    forms: dict[str, str]
    """Each library's expression, over a range `ids` and an async fn `job`."""


CALLS: list[Call] = [
    Call(
        "try_all_of",
        {
            "conjoin": "conjoin::try_all_of(ids.map(job))",
            "futures": "futures::future::try_join_all(ids.map(job))",
            "futures-buffered": "futures_buffered::try_join_all(ids.map(job))",
            "futures-concurrency": "futures_concurrency::future::TryJoin::try_join(Vec::from_iter(ids.map(job)))",
        },
    ),
    Call(
        "map_unordered",
        {
            "conjoin": "drain(conjoin::stream::ConcurrentExt::map_unordered(iter(ids), black_box(8), job))",
            "futures": "drain(iter(ids).map(job).buffer_unordered(black_box(8)))",
            "futures-buffered": "drain(iter(ids).map(job).buffered_unordered(black_box(8)))",
        },
    ),
]

SHARED_CODE: str = """
#![allow(unused)]
use futures::stream::{Stream, StreamExt, iter};
use futures_buffered::BufferedStreamExt;
use std::{hint::black_box, pin::{Pin, pin}, task::Poll};

async fn drain(stream: impl Stream) {
    let mut stream = pin!(stream);
    while let Some(item) = stream.next().await {
        black_box(item);
    }
}

#[inline(never)]
fn run(future: Pin<&mut dyn Future<Output = ()>>) {
    futures::executor::block_on(future)
}
"""


def call_site(number: int, form: str) -> str:
    """Each site's job has a size and code of its own, so that the compiler cannot merge sites."""
    return f"""
#[inline(never)]
fn site_{number}() {{
    async fn job(id: u64) -> Result<u64, std::io::Error> {{
        let state = [id; {number + 2}];
        std::future::poll_fn(|cx| black_box((Poll::Ready(()), cx)).0).await;
        black_box(Ok(black_box(&state)[0] + {number}))
    }}
    let ids = 0..black_box(10_u64);
    run(pin!(async {{ black_box({form}.await); }}));
}}
"""


def program(form: str, sites: int) -> str:
    definitions: str = "".join(call_site(number, form) for number in range(sites))
    calls: str = " ".join(f"site_{number}();" for number in range(sites))
    return f"{SHARED_CODE}{definitions}\nfn main() {{ {calls} }}\n"


def dependency(library: str, features: list[str]) -> str:
    ours: bool = library == "conjoin"
    source: str = f"path = {json.dumps(str(ROOT))}" if ours else f'version = "{locked_version(library)}"'
    return f"{library} = {{ {source}, features = {json.dumps(features)} }}\n"


@contextmanager
def scratch_crate(libraries: list[str], features: dict[str, list[str]]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as scratch:
        crate: Path = Path(scratch)
        (crate / "src/bin").mkdir(parents=True)
        (crate / "src/lib.rs").touch()
        package: str = '[package]\nname = "scratch"\nedition = "2024"\n[workspace]\n[dependencies]\n'
        dependencies = (dependency(library, features.get(library, [])) for library in libraries)
        (crate / "Cargo.toml").write_text(package + "".join(dependencies))
        shutil.copy(ROOT / "Cargo.lock", crate)
        yield crate


def text_bytes(binary: Path) -> int:
    return int(re.findall(r"^\.text\s+(\d+)", run("size", "-A", str(binary)), re.MULTILINE)[0])


def code_size() -> str:
    """The machine code that each call adds to a program.

    A program is built in release mode with one call site, and again with nine that each have an
    `async fn` of their own. The figure is the growth of its `.text` section for each added site, less
    the growth of a program whose sites only await their `async fn`.
    """
    # Most of the peers are already built there.
    target: Path = ROOT / "target"
    forms: dict[str, str] = {"bare": "job(ids.end)"}
    forms |= {f"{call.name}-{library}": form for call in CALLS for library, form in call.forms.items()}
    with scratch_crate(LIBRARIES, TOKIO_FEATURES) as crate:
        for name, form in forms.items():
            for sites in (1, MANY_SITES):
                (crate / f"src/bin/{name}-{sites}.rs").write_text(program(form, sites))
        run("cargo", "build", "--quiet", "--release", "--target-dir", str(target), directory=crate)

    def growth(name: str) -> int:
        one, many = (text_bytes(target / f"release/{name}-{sites}") for sites in (1, MANY_SITES))
        return (many - one) // (MANY_SITES - 1)

    def per_site(call: Call, library: str) -> int:
        return growth(f"{call.name}-{library}") - growth("bare")

    lines: list[str] = [
        f"| Bytes of machine code | {' | '.join(LIBRARIES)} |",
        "|---|" + "--:|" * len(LIBRARIES),
    ]
    for call in CALLS:
        sizes: list[str] = [f"{per_site(call, library):,}" if library in call.forms else "" for library in LIBRARIES]
        lines.append(f"| A call site of `{call.name}` | {' | '.join(sizes)} |")
    return "\n".join(lines)


def cold_build_seconds(library: str) -> float:
    with scratch_crate([library], {}) as crate:
        run("cargo", "fetch", "--quiet", directory=crate)
        start: float = time.monotonic()
        run("cargo", "build", "--quiet", "--target-dir", "target", directory=crate)
        return time.monotonic() - start


def build_time() -> str:
    """A cold `cargo build` of a crate that has just the one dependency, with its default features."""
    ours, theirs = cold_build_seconds("conjoin"), cold_build_seconds("futures-concurrency")
    heading: str = "| conjoin | futures-concurrency | Ratio |\n|--:|--:|--:|"
    return f"{heading}\n| {ours:.1f} s | {theirs:.1f} s | **{theirs / ours:.2f}** |"
