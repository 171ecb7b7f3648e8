use serde_json::{Value, json};

use crate::{SAMPLE, card, check};

fn sample() -> Value {
    serde_json::from_slice(SAMPLE).unwrap()
}

/// The faults, which the reader and the format must agree on.
fn faults(json: &Value) -> Vec<String> {
    assert_eq!(card::reader().read(json), card::format().read(json));
    check(json.to_string().as_bytes()).err().unwrap_or_default()
}

#[test]
fn a_valid_card_survives_a_round_trip_either_way() {
    assert_eq!(check(SAMPLE), Ok(sample()));
    let format = card::format();
    assert_eq!(format.write(format.read(&sample()).unwrap()).to_string(), sample().to_string());
}

#[test]
fn every_fault_is_reported_with_its_path_in_field_order() {
    let card = json!({
        "moves": [{ "name": "Gust", "cost": 1, "damage": null }, { "name": " ", "cost": 6 }, { "cost": "2" }],
        "evolves_from": 7,
        "hp": 0,
        "name": null,
    });
    let expected = [
        "name: expected a string, found null",
        "hp: must be above 0",
        "shiny: missing",
        "evolves_from: expected a string, found 7",
        "moves.1.name: must not be blank",
        "moves.1.cost: must be at most 5",
        "moves.2.name: missing",
        "moves.2.cost: expected a whole number from 0 to 4294967295, found \"2\"",
    ];
    assert_eq!(faults(&card), expected);
}

#[test]
fn a_number_is_never_truncated() {
    let mut card = sample();
    for hp in [json!(1.9), json!(4_294_967_297_u64), json!(-1), json!(1e30)] {
        card["hp"] = hp.clone();
        assert_eq!(
            faults(&card),
            [format!("hp: expected a whole number from 0 to 4294967295, found {hp}")]
        );
    }
    for (hp, read) in [(json!(u32::MAX), u32::MAX), (json!(2.0), 2)] {
        card["hp"] = hp;
        assert_eq!(check(card.to_string().as_bytes()).unwrap()["hp"], read);
    }
}

#[test]
fn a_non_object_is_reported_once() {
    assert_eq!(faults(&json!([])), ["the document: expected an object, found a list"]);
    let mut card = sample();
    card["moves"] = json!([1, 1]);
    assert_eq!(
        faults(&card),
        ["moves.0: expected an object, found 1", "moves.1: expected an object, found 1"]
    );
    card["moves"] = json!({});
    assert_eq!(faults(&card), ["moves: expected a list, found an object"]);
}

#[test]
fn a_byte_order_mark_is_accepted_and_bad_text_is_named() {
    let marked = format!("\u{feff}{}", sample());
    assert_eq!(check(marked.as_bytes()), Ok(sample()));
    for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_eq!(check(&Vec::from_iter(marked.encode_utf16().flat_map(bytes_of))), Ok(sample()));
    }
    for (bytes, start) in
        [(&b"\"\xE9\""[..], "not UTF-8"), (b"\xFF\xFE{", "not valid UTF-16"), (b"", "not JSON")]
    {
        assert!(check(bytes).unwrap_err()[0].starts_with(start));
    }
}
