use epilog_term::functions::{MAX_FRACTION_DIGITS, MAX_WHOLE_DIGITS};
use proptest::prelude::*;

use crate::{call, check, failure, seeded};

#[test]
fn arithmetic_is_exact() {
    check(
        "plus(0.1,0.2) => 0.3
         plus(08,1) => 9
         plus(-0) => 0
         plus(1073741823,1) => 1073741824
         minus(1073741824,1) => 1073741823
         minus(-1073741824,1) => -1073741825
         abs(-1073741824) => 1073741824
         minus(1.10,1) => 0.1
         times(2.50,4) => 10
         times(-0.001,0.01) => -0.00001
         plus(10000000000000000000000000000,0.00000000000000000001) => 10000000000000000000000000000.00000000000000000001
         times(18446744073709551616,18446744073709551616) => 340282366920938463463374607431768211456
         minus(-99999999999999999999999999999999999999,70141183460469231731687303715884105729) => -170141183460469231731687303715884105728
         remainder(-7,3) => -1
         remainder(7.5,-2) => 1.5
         pow(2,100) => 1267650600228229401496703205376
         pow(1.05,3) => 1.157625
         pow(2,-3) => 0.125
         pow(0,0) => 1
         pow(-1,100000000000000000000000000000000000000001) => -1
         pow(9,0.5) => 3",
    );
}

#[test]
fn only_a_quotient_that_does_not_end_is_rounded() {
    check(
        "quotient(1,3) => 0.3333333333333333333333333333
         quotient(-2,3) => -0.6666666666666666666666666667
         quotient(100,3) => 33.3333333333333333333333333333
         quotient(1,30) => 0.03333333333333333333333333333
         quotient(1,-3000000) => -0.0000003333333333333333333333333333
         quotient(1,3,0.5) => 0.6666666666666666666666666667
         quotient(0,7.5) => 0
         quotient(-1073741824,-1) => 1073741824
         quotient(3,3377699720527872) => 0.00000000000000088817841970012523233890533447265625",
    );
}

#[test]
fn a_rounded_rate_can_be_compounded_for_fifty_years() {
    let growth = call(&format!("pow({},600)", call("quotient(12.05,12)")));
    assert!(growth.starts_with("12.11938"), "{}", &growth[..20]);
}

#[test]
fn some_calls_have_no_value() {
    check(
        r#"plus(a,1) =>
           plus("1",1) =>
           plus(1_2,1) =>
           quotient(1,0) =>
           quotient(1,0.0) =>
           remainder(1.5,0) =>
           pow(0,-1) =>
           pow(-8,0.5) =>
           sqrt(-1) =>
           log(0) =>
           asin(2) =>
           bitand(1.5,1) =>
           min(a) =>
           max(1,a) =>
           leq(a,a) =>
           mean([]) =>
           median([]) =>
           median([1,2,a]) =>
           variance([]) =>
           sum([1,a]) =>
           sum(1!2) =>"#,
    );
}

#[test]
fn overflow_is_an_error_that_names_the_function() {
    let largest = "9".repeat(MAX_WHOLE_DIGITS);
    let smallest = format!("0.{}1", "0".repeat(MAX_FRACTION_DIGITS - 1));
    assert_eq!(call(&format!("plus({largest},0)")), largest);
    assert_eq!(call(&format!("times({smallest},1)")), smallest);
    assert!(failure(&format!("plus({largest},1)")).starts_with("overflow in `plus`"));
    assert!(failure(&format!("times({smallest},0.1)")).starts_with("overflow in `times`"));
    for text in [
        "pow(10,100000)",
        "pow(2,99999999999999)",
        "pow(0.5,99999999999)",
        "bitlsh(1,99999999999)",
        "exp(999)",
    ] {
        assert!(failure(text).starts_with("overflow"), "{text}");
    }
}

#[test]
fn comparisons_take_any_length_and_keep_spellings() {
    let long = "7".repeat(500);
    assert_eq!(call(&format!("less({long}.1,{long}.10000000000000000000000000000000000000001)")), "[]");
    check(
        "leq(1.10,1.1) => []
         less(-0,0) =>
         less(-10,-9.5) => []
         less(007,10) => []
         min(2000,2000.00) => 2000.00
         max(2.0,1,02) => 02
         maximum([2.0,1]) => 2",
    );
}

#[test]
fn rounding_bits_and_roots() {
    check(
        "round(-2.5) => -2
         round(-0.4) => 0
         round(0.49999999999999999999999999999999999999999999) => 0
         floor(-0.00000000000000000000000000000000000000000001) => -1
         ceil(-2.9) => -2
         trunc(-2.9) => -2
         bitlsh(1,64) => 18446744073709551616
         bitlsh(-5,-1) => -3
         bitlsh(0,99999999999) => 0
         bitnot(0) => -1
         bitxor(680564733841876926926749214863536422912,-1) => -680564733841876926926749214863536422913
         imul(4294967295,5) => -5
         imul(1000000,1000000) => -727379968
         clz32(-1) => 0
         sqrt(1.21) => 1.1
         sqrt(81129638414606699710187514626049) => 9007199254740993
         sqrt(2) => 1.4142135623730951
         cbrt(-0.027) => -0.3
         median([10,2.50,-1,9,2.5]) => 2.5
         median([10,9,100000000000,1]) => 9.5
         variance([1,2,4]) => 1.5555555555555555555555555556",
    );
}

/// Numbers on both sides of each change of representation.
const NUMBER: &str = r"-?[0-9]{1,45}(\.[0-9]{1,45})?|-?[0-9]{1,11}|-?[0-9]{1,4}\.[0-9]{1,2}";

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn operations_undo_each_other(a in NUMBER, b in NUMBER) {
        let shortest = call(&format!("plus({a})"));
        prop_assert_eq!(&call(&format!("minus({},{b})", call(&format!("plus({a},{b})")))), &shortest);
        prop_assume!(call(&format!("sign({b})")) != "0");
        prop_assert_eq!(&call(&format!("quotient({},{b})", call(&format!("times({a},{b})")))), &shortest);
    }

    #[test]
    fn a_quotient_is_within_half_a_unit(a in NUMBER, b in "[1-9][0-9]{0,40}") {
        let quotient = call(&format!("quotient({a},{b})"));
        let product = call(&format!("times({quotient},{b})"));
        let error = call(&format!("minus({product},{a})"));
        let bound = call(&format!("times({b},0.00000000000000000000000000005)"));
        prop_assert_eq!(call(&format!("less({},{bound})", error.trim_start_matches('-'))), "[]");
    }

    #[test]
    fn less_agrees_with_subtraction(a in NUMBER, b in NUMBER) {
        let negative = call(&format!("minus({a},{b})")).starts_with('-');
        prop_assert_eq!(call(&format!("less({a},{b})")) == "[]", negative);
    }
}
