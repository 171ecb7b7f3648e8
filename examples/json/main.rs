//! JSON readers, writers and formats as three kinds of your own, on the public API alone.
//!
//! `cargo run --example json [FILE]` checks a card, and prints it back or lists every fault.

mod card;
mod format;
mod reader;
#[cfg(test)]
mod tests;
mod writer;

use std::path::Path;
use std::process::ExitCode;

use serde_json::Value;

const SAMPLE: &[u8] = include_bytes!("sample.json");

/// UTF-8, or UTF-16 if a byte-order mark says so.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Option<Vec<u16>> =
            bytes.chunks(2).map(|pair| pair.try_into().ok().map(unit)).collect();
        units.and_then(|units| String::from_utf16(&units).ok()).ok_or("not valid UTF-16".to_owned())
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8(rest.to_vec())
            .map_err(|error| format!("not UTF-8; save it as that ({error})")),
    }
}

/// The card in its normal form, or what is wrong with it.
fn check(bytes: &[u8]) -> Result<Value, Vec<String>> {
    let text = decode(bytes).map_err(|problem| vec![problem])?;
    let json: Value =
        serde_json::from_str(&text).map_err(|error| vec![format!("not JSON: {error}")])?;
    let card = card::reader()
        .read(&json)
        .map_err(|faults| Vec::from_iter(faults.iter().map(ToString::to_string)))?;

    let format = card::format();
    assert_eq!(
        format.read(&format.write(card.clone())).as_ref(),
        Ok(&card),
        "a card survives a round trip"
    );
    Ok(card::writer().write(&card))
}

fn main() -> ExitCode {
    let checked = match &Vec::from_iter(std::env::args_os().skip(1))[..] {
        [] => check(SAMPLE),
        [path] => std::fs::read(path)
            .map_err(|error| vec![format!("{}: {error}", Path::new(path).display())])
            .and_then(|bytes| check(&bytes)),
        _ => Err(vec!["usage: json [FILE]".to_owned()]),
    };
    match checked {
        Ok(card) => {
            println!("{card:#}");
            ExitCode::SUCCESS
        }
        Err(faults) => {
            faults.iter().for_each(|fault| eprintln!("{fault}"));
            ExitCode::FAILURE
        }
    }
}
