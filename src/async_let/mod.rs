//! A graph of calls that depend on each other.
