//! The kinds of id that several stages share.

epilog_term::ids! {
    /// A ground atom: a fact, an answer of a recursive view, or an action.
    pub struct AtomId;
    /// A move, by its place in the standard order among all the moves of the game.
    pub struct MoveId;
    /// A phase: a stretch of play in which the same roles have control.
    pub struct PhaseId;
    /// A plane of the layout.
    pub struct PlaneId;
}
