//! A game for each feature of the bitboards agrees with the interpreter.

use crate::comparison::{Holding, play};

macro_rules! games {
    ($($name:ident: $game:ident, $count:literal, $held:ident;)*) => {$(
        #[test]
        fn $name() {
            assert_eq!(play::<crate::$game::Board>($count), Holding::$held);
        }
    )*};
}

games! {
    a_count_of_blanks: tictactoe, 30, Bitboards;
    gravity: connectfour, 6, Bitboards;
    moves_between_squares: breakthrough, 2, Bitboards;
    cyclic_views: bridge, 6, Bitboards;
    cyclic_operations: flood, 12, Bitboards;
    an_unbounded_number: hail, 20, Both;
    the_dialect: heap, 20, Bitboards;
    three_roles_on_two_words: meadow, 2, Bitboards;
    a_searched_score: peace, 12, Bitboards;
    letters_sliders_and_counters: raid, 4, Bitboards;
    four_roles_on_three_boards: tables, 4, Bitboards;
    too_many_facts: words, 20, JoinLoops;
}
