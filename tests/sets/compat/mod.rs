//! The sets that stand in for futures' own.

mod behaviour;
mod differential;
mod member;
mod subject;
mod types;
