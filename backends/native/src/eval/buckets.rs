//! The items of all groups in one flat array.

pub(super) struct Buckets<T> {
    /// Where the items of each group start, and where the last end.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T: Clone + Default> Buckets<T> {
    /// Sorts by group, keeping the order in each.
    pub fn new(groups: usize, mut pairs: Vec<(u32, T)>) -> Self {
        let mut starts = vec![0; groups + 1];
        pairs.iter().for_each(|(group, _)| starts[*group as usize] += 1);
        (1..=groups).for_each(|group| starts[group] += starts[group - 1]);
        let mut items = vec![T::default(); pairs.len()];
        while let Some((group, item)) = pairs.pop() {
            starts[group as usize] -= 1;
            items[starts[group as usize]] = item;
        }
        Self { starts, items }
    }

    pub fn of(&self, group: usize) -> &[T] {
        &self.items[self.starts[group]..self.starts[group + 1]]
    }

    pub fn of_mut(&mut self, group: usize) -> &mut [T] {
        &mut self.items[self.starts[group]..self.starts[group + 1]]
    }
}
