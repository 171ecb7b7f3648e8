//! What each kind means.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, HashSet};
use std::future::ready;

use conjoin::applicative::{
    ApplyOnce, Fold, HasKind, Map, Pairwise, Parts, Zip, by_position, measure, sequence, traverse,
};
use conjoin::{combine, divide, lift, rebuild, validate};
use futures::executor::block_on;

/// Not `Clone`, so nothing here can be cloning it.
#[derive(Debug, PartialEq)]
struct Name(String);

#[derive(Debug, PartialEq)]
struct Card {
    name: Name,
    hp: u32,
    attack: u32,
    retreat: u32,
}

fn card(name: &str, hp: u32) -> Card {
    Card { name: Name(name.into()), hp, attack: 0, retreat: 0 }
}

impl Parts for Card {
    type Borrowed<'a> = (&'a Name, &'a u32);

    fn parts(&self) -> Self::Borrowed<'_> {
        (&self.name, &self.hp)
    }
}

fn person(first: &str, last: &str) -> String {
    format!("{first} {last}")
}

#[test]
fn a_kind_from_outside_needs_only_a_binary_zip_and_a_map() {
    struct Logged<T>(T, String);
    struct Logs;

    impl Pairwise for Logs {}
    impl<T> HasKind<Logs> for Logged<T> {}

    impl<A, B> Zip<Logged<A>, Logged<B>> for Logs {
        type Output = Logged<(A, B)>;

        fn zip(a: Logged<A>, b: Logged<B>) -> Self::Output {
            Logged((a.0, b.0), a.1 + &b.1)
        }
    }

    impl<T, F: ApplyOnce<T>> Map<Logged<T>, F> for Logs {
        type Output = Logged<F::Output>;

        fn map(input: Logged<T>, function: F) -> Self::Output {
            Logged(function.apply_once(input.0), input.1)
        }
    }

    // A first input that is itself a pair is not mistaken for two.
    let all = combine!(
        Logged((1, 2), "a".into()),
        Logged("xyz", "b".into()),
        Logged(4, "c".into()),
        |pair, text, n| pair.1 + text.len() + n
    );
    assert_eq!((all.0, &*all.1), (9, "abc"));
}

#[test]
fn results_give_the_leftmost_error_and_validate_gives_all() {
    let inputs = [Ok(1), Err('b'), Err('c')];
    assert_eq!(combine!(inputs[0], inputs[1], inputs[2], |a, b, c| a + b + c), Err('b'));
    let errors = validate!(inputs[0], inputs[1], inputs[2], |a, b, c| a + b + c).unwrap_err();
    assert_eq!(errors.into_vec(), [(1, 'b'), (2, 'c')]);
    assert_eq!(validate!(inputs[0], inputs[0], |a, b| a + b), Ok(2));
}

#[test]
fn lists_give_the_product_sets_no_repeats_and_maps_the_shared_keys() {
    let digits = combine!(vec![1, 2], vec![3], vec![4, 5], |a, b, c| a * 100 + b * 10 + c);
    assert_eq!(digits, [134, 135, 234, 235]);
    assert_eq!(combine!(vec![1], Vec::<u8>::new(), |a, b| a + b), [0_u8; 0]);
    assert_eq!(
        combine!(HashSet::from([1, 2]), HashSet::from([1, 2]), |a, b| a + b),
        HashSet::from([2, 3, 4])
    );
    let names = HashMap::from([(1, Name("a".into())), (2, Name("b".into()))]);
    assert_eq!(
        combine!(names, HashMap::from([(2, 9), (3, 9)]), |name, hp| card(&name.0, hp)),
        HashMap::from([(2, card("b", 9))])
    );
}

#[test]
fn iterators_are_zipped_lazily_to_the_shortest() {
    let rows =
        combine!(by_position(0..), by_position("ab".chars()), by_position([7, 8, 9]), |a, b, c| (
            a, b, c
        ));
    assert_eq!(rows.size_hint().1, Some(2));
    assert!(rows.eq([(0, 'a', 7), (1, 'b', 8)]));
}

#[test]
fn four_generators_over_one_source_make_a_generator_of_cards() {
    fn roll(source: &mut std::ops::RangeFrom<u32>) -> u32 {
        source.next().unwrap()
    }
    let name = combine!(roll, |number| Name(format!("#{number}")));
    let mut cards = combine!(Card { name, hp: roll, attack: roll, retreat: roll });
    let source = &mut (1..);
    assert_eq!(cards.call(source), Card { name: Name("#1".into()), hp: 2, attack: 3, retreat: 4 });
    assert_eq!(cards.call(source).retreat, 8);
}

#[test]
fn folds_run_in_one_pass_over_an_iterator_or_a_stream() {
    let stats = || {
        combine!(Fold::count(), Fold::sum(), Fold::max(), Fold::min(), |a, b, c, d| (a, b, c, d))
    };
    assert_eq!(stats().over([3, 9, 4]), (3, 16, Some(9), Some(3)));
    assert_eq!(stats().over([]), (0, 0, None, None));
    assert_eq!(
        block_on(stats().over_stream(futures::stream::iter(1..=1000))),
        (1000, 500_500, Some(1000), Some(1))
    );
}

#[test]
fn lifting_stacks_to_three_levels() {
    assert_eq!(lift!(2, person)(Some("Jack"), Some("Bauer")).unwrap(), "Jack Bauer");
    let people = combine!(ready(vec!["Jack", "Kim"]), ready(vec!["Bauer"]), lift!(2, person));
    assert_eq!(block_on(people), ["Jack Bauer", "Kim Bauer"]);
    let deep = combine!(
        ready(vec![Some("Kim"), None]),
        ready(vec![Some("Bauer")]),
        lift!(2, lift!(2, person))
    );
    assert_eq!(block_on(deep), [Some("Kim Bauer".into()), None]);
    assert_eq!(combine!(Some(vec!["ab"]), lift!(1, |text| text.len())), Some(vec![2]));
}

#[test]
fn sequence_turns_a_list_inside_out() {
    assert_eq!(sequence(Vec::<Vec<u8>>::new()), [[0_u8; 0]]);
    assert_eq!(sequence([vec![1, 2, 3]]), [[1], [2], [3]]);
    assert_eq!(sequence([vec![1, 2], vec![3, 4]]), [[1, 3], [1, 4], [2, 3], [2, 4]]);
    assert_eq!(sequence([Some(1), None]), None);
    assert_eq!(sequence([Ok(1), Err('a'), Err('b')]), Err('a'));
    assert_eq!(block_on(traverse(1..3, async |n| n * 2)), [2, 4]);
}

#[test]
fn predicates_stop_at_the_first_that_fails() {
    let tried = Cell::new(0);
    let counted = |hp: &u32| tried.replace(tried.get() + 1) < 9 && *hp > 0;
    let valid = divide!(Card { name: |name: &Name| !name.0.is_empty(), hp: counted });
    assert_eq!((valid.test(&card("", 1)), tried.get()), (false, 0));
    assert_eq!([card("a", 0), card("a", 1)].map(|card| valid.test(&card)), [false, true]);
}

#[test]
fn comparators_are_lexicographic_however_the_whole_is_taken_apart() {
    fn name(card: &Card) -> &str {
        &card.name.0
    }
    let sorted = |order: &dyn Fn(&Card, &Card) -> std::cmp::Ordering| {
        let mut cards = [card("b", 1), card("a", 2), card("a", 1)];
        cards.sort_by(order);
        cards == [card("a", 1), card("a", 2), card("b", 1)]
    };
    let by_name = |a: &Name, b: &Name| a.0.cmp(&b.0);
    assert!(sorted(&divide!(Card { name: by_name, hp: Ord::cmp }).into_fn()));
    assert!(sorted(&divide!(name => str::cmp, |card: &Card| card.hp => u32::cmp).into_fn()));
    assert!(sorted(&divide!(Card; by_name, u32::cmp).into_fn()));
    assert!(!sorted(&divide!(Card { hp: u32::cmp, name: by_name }).into_fn()));
}

#[test]
fn a_whole_may_borrow_and_may_be_generic() {
    struct Line<'a, T> {
        text: &'a str,
        number: T,
    }
    let text = String::from("abc");
    let (name, hp) = (measure(str::len), measure(|n: &u8| usize::from(*n)));
    let size = divide!(Line::<u8> { text: name, number: hp });
    assert_eq!(size.fold(&Line { text: &text, number: 4 }, 0, |sum, size| sum + size), 7);
}

#[test]
fn operators_treat_each_part_from_left_to_right() {
    let order = RefCell::new(vec![]);
    let note = |n: u32| (order.borrow_mut().push(n), n + 1).1;
    let shout = rebuild!(|text: String| text + "!"; |name: Name| (name.0,), Name);
    let upgrade = rebuild!(Card { name: shout, hp: note, attack: note, retreat: note });
    let upgraded = upgrade.apply(Card { name: Name("a".into()), hp: 1, attack: 2, retreat: 3 });
    assert_eq!(upgraded, Card { name: Name("a!".into()), hp: 2, attack: 3, retreat: 4 });
    assert_eq!(order.take(), [1, 2, 3]);
}
