//! Other ways into a relation than the one it is stored by.

use super::Row;
use super::groups::Groups;
use super::rows::{Rows, hash};
use super::set::Set;
use crate::Value;
use crate::threads::Threads;

/// What an index maps from and to.
#[derive(Clone, Copy, Debug)]
pub struct IndexSpec {
    /// The columns that are known.
    pub key: &'static [usize],
    /// The column whose values it gives. Without one it gives row numbers, of the rows with that key and now and
    /// then of another.
    pub member: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Index {
    spec: IndexSpec,
    code: Code,
    pub(super) groups: Groups,
}

/// The most columns that are packed.
const DIGITS: usize = 4;

/// How a key becomes one value.
#[derive(Clone, Debug)]
enum Code {
    /// It has one column.
    Itself,
    /// Keys may share a value, since the rows are checked afterwards.
    Hashed,
    /// Its columns are the digits of a number. Each has a least value and a radix.
    Packed([(u32, u32); DIGITS]),
    Numbered(Rows),
}

#[inline(always)]
fn pack(digits: &[(u32, u32)], key: impl Iterator<Item = Value>) -> Option<Value> {
    let packed = key.zip(digits).try_fold(0, |packed, (value, &(least, radix))| {
        let digit = value.0.wrapping_sub(least);
        (digit < radix).then(|| packed * radix + digit)
    });
    packed.map(Value)
}

impl Code {
    fn new(spec: IndexSpec, rows: &Rows) -> Self {
        if spec.key.len() == 1 {
            return Self::Itself;
        } else if spec.member.is_none() {
            return Self::Hashed;
        }
        let digit = |&column: &usize| {
            let values = || rows.iter().map(|row| row[column].0);
            let least = values().min().unwrap_or(0);
            (least, values().max().unwrap_or(0) - least + 1)
        };
        let digits = std::array::from_fn(|place| spec.key.get(place).map_or((0, 1), digit));
        let size = digits.iter().try_fold(1_u32, |size, &(_, radix)| size.checked_mul(radix));
        let fits = spec.key.len() <= DIGITS && size.is_some_and(|size| size < 1 << 31);
        if fits { Self::Packed(digits) } else { Self::Numbered(Rows::new(spec.key.len())) }
    }
}

impl Index {
    /// Builds an index from a function that visits each tuple. `rows` has them too, if the key has several columns.
    pub(super) fn build(
        spec: IndexSpec,
        len: usize,
        rows: &Rows,
        threads: Threads,
        each: impl FnOnce(&mut dyn FnMut(&[Value])),
    ) -> Self {
        let mut index = Self { spec, code: Code::new(spec, rows), groups: Groups::default() };
        let mut pairs = Vec::with_capacity(2 * len);
        each(&mut |row| pairs.extend(index.pair(row, pairs.len() / 2)));
        index.groups = Groups::from_pairs(pairs, 0, threads);
        index
    }

    #[inline]
    fn pair(&mut self, row: &[Value], number: usize) -> [Value; 2] {
        let columns = self.spec.key.iter().map(|&column| row[column]);
        let key = match &mut self.code {
            Code::Itself => row[self.spec.key[0]],
            Code::Hashed => Value(hash(columns) as u32 >> 1),
            Code::Numbered(keys) => Value(keys.number(&columns.collect::<Row>()) as u32),
            Code::Packed(digits) => pack(digits, columns).unwrap_or_else(|| self.number_keys(row)),
        };
        [key, self.spec.member.map_or(Value(number as u32), |column| row[column])]
    }

    /// Changes from packed keys to numbered ones, for a row whose key does not fit. Returns the number of that key.
    #[cold]
    fn number_keys(&mut self, row: &[Value]) -> Value {
        let numbered = Code::Numbered(Rows::new(self.spec.key.len()));
        if let (Code::Packed(digits), Code::Numbered(keys)) =
            (std::mem::replace(&mut self.code, numbered), &mut self.code)
        {
            let mut pairs = Vec::new();
            for (Value(mut packed), set) in self.groups.iter() {
                let mut key = Row::from_elem(Value::ANY, keys.width());
                for (value, &(least, radix)) in key.iter_mut().zip(&digits).rev() {
                    (*value, packed) = (Value(least + packed % radix), packed / radix);
                }
                let number = Value(keys.number(&key) as u32);
                pairs.extend(set.iter().flat_map(|member| [number, member]));
            }
            self.groups = Groups::from_pairs(pairs, 0, Threads::ONE);
        }
        self.pair(row, 0)[0]
    }

    #[inline(always)]
    pub(super) fn get(&self, key: &[Value]) -> &Set {
        let code = match (key, &self.code) {
            (&[key], _) => Some(key),
            (_, Code::Packed(digits)) => pack(digits, key.iter().copied()),
            (_, Code::Numbered(keys)) => keys.find(key).map(|number| Value(number as u32)),
            _ => Some(Value(hash(key.iter().copied()) as u32 >> 1)),
        };
        code.map_or(Set::empty(), |code| self.groups.get(code))
    }

    pub(super) fn insert(&mut self, row: &[Value], number: usize) {
        let [key, member] = self.pair(row, number);
        self.groups.insert(key, member);
    }

    /// Whether most of the keys that it has numbered are of rows that have gone.
    pub(super) fn is_cluttered(&self, rows: usize) -> bool {
        matches!(&self.code, Code::Numbered(keys) if keys.len() > 2 * rows + 64)
    }

    pub(super) fn renumber(&mut self, row: &[Value], old: usize, new: usize) {
        if self.spec.member.is_none() {
            self.remove(row, old);
            self.insert(row, new);
        }
    }

    pub(super) fn remove(&mut self, row: &[Value], number: usize) {
        let [key, member] = self.pair(row, number);
        self.groups.remove(key, member);
    }

    pub(super) fn clear(&mut self) {
        if let Code::Numbered(keys) = &mut self.code {
            keys.clear();
        }
        self.groups.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        self.groups.bytes() + if let Code::Numbered(keys) = &self.code { keys.bytes() } else { 0 }
    }
}
