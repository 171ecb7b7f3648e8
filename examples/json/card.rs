//! One card, described in each of the three ways.

use conjoin::{combine, divide, rebuild};

use crate::format::{self, Format};
use crate::reader::{Reader, Rule, boolean, number, string};
use crate::writer::{self, Writer};

#[derive(Clone, Debug, PartialEq)]
pub struct Card {
    name: String,
    hp: u32,
    shiny: bool,
    evolves_from: Option<String>,
    moves: Vec<Move>,
}

#[derive(Clone, Debug, PartialEq)]
struct Move {
    name: String,
    cost: u32,
    damage: Option<u32>,
}

const NOT_BLANK: Rule<String> = ("must not be blank", |text| !text.trim().is_empty());
const ABOVE_ZERO: Rule<u32> = ("must be above 0", |number| *number > 0);
const AFFORDABLE: Rule<u32> = ("must be at most 5", |cost| *cost <= 5);

pub fn reader() -> Reader<Card> {
    let one_move = combine!(Move {
        name: string().check(NOT_BLANK).at("name"),
        cost: number().check(AFFORDABLE).at("cost"),
        damage: number().maybe_at("damage"),
    });
    combine!(Card {
        name: string().check(NOT_BLANK).at("name"),
        hp: number().check(ABOVE_ZERO).at("hp"),
        shiny: boolean().at("shiny"),
        evolves_from: string().maybe_at("evolves_from"),
        moves: one_move.list().at("moves"),
    })
}

pub fn writer() -> Writer<Card> {
    use writer::plain;
    let one_move = divide!(Move {
        name: plain().at("name"),
        cost: plain().at("cost"),
        damage: plain().maybe_at("damage"),
    });
    divide!(Card {
        name: plain().at("name"),
        hp: plain().at("hp"),
        shiny: plain().at("shiny"),
        evolves_from: plain().maybe_at("evolves_from"),
        moves: one_move.list().at("moves"),
    })
}

pub fn format() -> Format<Card> {
    use format::plain;
    let one_move = rebuild!(Move {
        name: plain(string()).check(NOT_BLANK).at("name"),
        cost: plain(number()).check(AFFORDABLE).at("cost"),
        damage: plain(number()).maybe_at("damage"),
    });
    rebuild!(Card {
        name: plain(string()).check(NOT_BLANK).at("name"),
        hp: plain(number()).check(ABOVE_ZERO).at("hp"),
        shiny: plain(boolean()).at("shiny"),
        evolves_from: plain(string()).maybe_at("evolves_from"),
        moves: one_move.list().at("moves"),
    })
}
