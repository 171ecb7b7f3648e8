//! The command line of every timed bench.

use std::hint::black_box;
use std::process::ExitCode;

use crate::sampling::{Effort, medians};
use crate::table::{print_times, print_times_heading};
use crate::workload::{Contender, Workload};

const USAGE: &str = "\
Arguments: [MODE] [FILTER]...

A FILTER picks the row of exactly that name, or else the rows whose names contain it.
With no MODE, a row takes about 0.7 s.

  --quick                  about 0.3 s a row
  --list                   the names of the rows and of their contenders
  --check                  runs every contender once, and times nothing
  --repeat N CONTENDER     runs one contender of one row N times, for a profiler
  --criterion              times under criterion; needs `--features criterion`";

enum Mode {
    Time(Effort),
    List,
    Check,
    Repeat {
        times: u64,
        contender: String,
    },
    #[cfg(feature = "criterion")]
    Criterion,
}

struct Request {
    mode: Mode,
    filters: Vec<String>,
}

impl Request {
    fn parse(mut arguments: impl Iterator<Item = String>) -> Option<Self> {
        let mut request = Self { mode: Mode::Time(Effort::FULL), filters: vec![] };
        while let Some(argument) = arguments.next() {
            match argument.as_str() {
                "--quick" => request.mode = Mode::Time(Effort::QUICK),
                "--list" => request.mode = Mode::List,
                "--check" => request.mode = Mode::Check,
                "--repeat" => {
                    let times = arguments.next()?.parse().ok()?;
                    request.mode = Mode::Repeat { times, contender: arguments.next()? };
                }
                #[cfg(feature = "criterion")]
                "--criterion" => request.mode = Mode::Criterion,
                flag if flag.starts_with('-') => return None,
                _ => request.filters.push(argument),
            }
        }
        Some(request)
    }

    fn choose(&self, mut rows: Vec<Workload>) -> Vec<Workload> {
        let (names, parts): (Vec<&String>, Vec<&String>) =
            self.filters.iter().partition(|filter| rows.iter().any(|row| row.name == **filter));
        if !self.filters.is_empty() {
            rows.retain(|row| {
                names.contains(&&row.name) || parts.iter().any(|part| row.name.contains(*part))
            });
        }
        rows
    }
}

/// Does with `rows` what the command line asks.
pub fn run(rows: Vec<Workload>) -> ExitCode {
    // Cargo adds `--bench`.
    let request = Request::parse(std::env::args().skip(1).filter(|argument| argument != "--bench"));
    match request
        .ok_or(USAGE.into())
        .and_then(|request| execute(request.choose(rows), request.mode))
    {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::FAILURE
        }
    }
}

fn execute(mut rows: Vec<Workload>, mode: Mode) -> Result<(), String> {
    warm_allocator();
    match mode {
        Mode::Time(effort) => {
            print_times_heading();
            for mut row in rows {
                let times = medians(&mut row.contenders, effort);
                print_times(&row, &times);
            }
        }
        Mode::List => {
            rows.iter().for_each(|row| println!("{}: {}", row.name, contender_names(row)))
        }
        Mode::Check => {
            for contender in rows.iter_mut().flat_map(|row| &mut row.contenders) {
                (contender.run)(1);
            }
            println!("{} rows ran to their ends", rows.len());
        }
        Mode::Repeat { times, contender } => {
            let [row] = &mut rows[..] else {
                return Err(format!(
                    "--repeat needs one row, but {} match; try --list",
                    rows.len()
                ));
            };
            let names = contender_names(row);
            let chosen = row.contenders.iter_mut().find(|each| each.name == contender);
            let chosen = chosen.ok_or(format!("the contenders of that row are: {names}"))?;
            (chosen.run)(1);
            profiled_runs(chosen, times);
            println!("{}: {contender} ran {times} times, {} units each", row.name, row.units);
        }
        #[cfg(feature = "criterion")]
        Mode::Criterion => under_criterion(rows),
    }
    Ok(())
}

fn contender_names(row: &Workload) -> String {
    row.contenders.iter().map(|contender| contender.name).collect::<Vec<_>>().join(", ")
}

/// A function of its own, so that callgrind can be told to count nothing else.
#[inline(never)]
fn profiled_runs(contender: &mut Contender, times: u64) {
    black_box((contender.run)(times));
}

/// Has glibc keep freed memory, as it comes to in a service that has run for a while. Otherwise a
/// row's page faults would depend on which rows ran before it.
fn warm_allocator() {
    drop(black_box(Vec::<u8>::with_capacity(31 << 20)));
}

#[cfg(feature = "criterion")]
fn under_criterion(rows: Vec<Workload>) {
    use criterion::{Criterion, SamplingMode, Throughput};
    use std::time::Duration;

    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    for row in rows {
        let mut group = criterion.benchmark_group(row.name);
        group.throughput(Throughput::Elements(row.units as u64)).sampling_mode(SamplingMode::Flat);
        for mut contender in row.contenders {
            group.bench_function(contender.name, |bencher| bencher.iter_custom(&mut contender.run));
        }
        group.finish();
    }
    criterion.final_summary();
}
