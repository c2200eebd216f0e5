//! Colours the mainland of Australia so that no neighbours match. One rule is the whole search.

epilog::epilog! {
    mod map;

    #[base] colour(Colour)

    differ(A,B) :- colour(A) & colour(B) & distinct(A,B)

    colouring(West,North,South,Queensland,Wales,Victoria) :-
        differ(West,North) & differ(West,South) & differ(North,South) &
        differ(North,Queensland) & differ(South,Queensland) & differ(South,Wales) &
        differ(Queensland,Wales) & differ(South,Victoria) & differ(Wales,Victoria)
}

use map::{State, colour, colouring};

const REGIONS: [&str; 6] = [
    "Western Australia",
    "Northern Territory",
    "South Australia",
    "Queensland",
    "New South Wales",
    "Victoria",
];

fn main() -> Result<(), epilog::Error> {
    let mut state = State::new();
    for (count, name) in (1..).zip(["red", "green", "blue", "yellow"]) {
        state.insert(colour(name));
        println!("{count} colours give {} colourings", state.query(colouring(.., .., .., .., .., ..))?.len());
    }
    if let Some(colours) = state.first(colouring("red", .., .., .., .., "yellow"))? {
        REGIONS.iter().zip(colours).for_each(|(region, colour)| println!("{region}: {colour}"));
    }
    Ok(())
}
