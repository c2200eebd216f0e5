//! The one place that knows whether there is a thread pool.

/// Work smaller than this, in tuples or so, is not worth waking another thread for.
const WORTH_SHARING: usize = 1 << 15;

/// Leave to use rayon's current pool. It is not touched, and so not started, until some work is large.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Threads {
    /// How many more times work may be halved.
    splits: u32,
    threshold: usize,
}

impl Threads {
    pub(crate) const ONE: Self = Self { splits: 0, threshold: 0 };

    pub(crate) fn new(parallel: bool) -> Self {
        Self { splits: u32::from(parallel && cfg!(feature = "threads")), threshold: WORTH_SHARING }
    }

    /// Shares out even the smallest work, so that tests reach the parallel paths.
    pub(crate) fn eager() -> Self {
        Self { threshold: 0, ..Self::new(true) }
    }

    pub(crate) fn is_one(self) -> bool {
        self.splits == 0
    }

    /// The threads to use for work of this size.
    pub(crate) fn for_work(self, size: usize) -> Self {
        if size < self.threshold || self.count() == 1 {
            return Self::ONE;
        }
        Self { splits: self.count().next_power_of_two().ilog2() + 3, ..self }
    }

    pub(crate) fn count(self) -> usize {
        #[cfg(feature = "threads")]
        if !self.is_one() {
            return rayon::current_num_threads();
        }
        1
    }

    pub(crate) fn join<T: Send>(
        self,
        left: impl FnOnce(Self) -> T + Send,
        right: impl FnOnce(Self) -> T + Send,
    ) -> (T, T) {
        #[cfg(feature = "threads")]
        if !self.is_one() {
            let half = Self { splits: self.splits - 1, ..self };
            return rayon::join(|| left(half), || right(half));
        }
        (left(self), right(self))
    }

    pub(crate) fn for_each<T: Send>(self, items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
        #[cfg(feature = "threads")]
        if !self.is_one() {
            use rayon::prelude::*;
            return items.par_iter_mut().enumerate().for_each(|(number, item)| work(number, item));
        }
        items.iter_mut().enumerate().for_each(|(number, item)| work(number, item));
    }

    /// Sorts pairs by their first parts, and works on each run that shares one.
    pub(crate) fn for_each_key<K: Copy + Ord + Send, T: Send>(
        self,
        pairs: &mut [(K, T)],
        work: impl Fn(&mut [(K, T)]) + Sync,
    ) {
        #[cfg(feature = "threads")]
        if !self.is_one() {
            use rayon::prelude::*;
            pairs.par_sort_by_key(|pair| pair.0);
            return pairs.par_chunk_by_mut(|a, b| a.0 == b.0).for_each(&work);
        }
        pairs.sort_by_key(|pair| pair.0);
        pairs.chunk_by_mut(|a, b| a.0 == b.0).for_each(work);
    }

    pub(crate) fn extend<T: Copy + Send + Sync>(self, list: &mut Vec<T>, items: &[T]) {
        #[cfg(feature = "threads")]
        if !self.is_one() {
            use rayon::prelude::*;
            return list.par_extend(items.par_iter().with_min_len(1 << 14).copied());
        }
        list.extend_from_slice(items);
    }

    /// Fills a list up to a length. Most of the time goes on touching new memory, which threads can share.
    pub(crate) fn grow<T: Default + Send>(self, list: &mut Vec<T>, len: usize) {
        #[cfg(feature = "threads")]
        if !self.for_work(len - list.len()).is_one() {
            use rayon::prelude::*;
            return list
                .par_extend((list.len()..len).into_par_iter().with_min_len(1 << 12).map(|_| T::default()));
        }
        list.resize_with(len, T::default);
    }

    pub(crate) fn sort(self, items: &mut [u64]) {
        if self.is_one() || items.len() < 4096 || items.is_sorted() {
            return items.sort_unstable();
        }
        // One parallel level for each doubling of the threads is enough, as the halves are equal.
        let (low, _, high) = items.select_nth_unstable(items.len() / 2);
        let sort = |half: &mut [u64], rest: Self| {
            if rest.splits > 3 { rest.sort(half) } else { half.sort_unstable() }
        };
        self.join(|rest| sort(low, rest), |rest| sort(high, rest));
    }
}
