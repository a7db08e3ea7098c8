//! The choices from which something is generated. Fewer and smaller choices give something simpler, so any
//! generator can be shrunk by shrinking its tape.

/// A run of choices. Past its end every choice is the first, which each generator keeps the simplest.
#[derive(Clone, Debug, Default)]
pub struct Tape {
    choices: Vec<u16>,
    read: usize,
}

impl Tape {
    pub fn random(seed: u64, length: usize) -> Self {
        let mut dice = fastrand::Rng::with_seed(seed);
        Self { choices: (0..length).map(|_| dice.u16(..)).collect(), read: 0 }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.read += 1;
        self.choices.get(self.read - 1).map_or(0, |&choice| usize::from(choice) % limit)
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// The simplest tape found that still `fails`, within `budget` tries.
    pub fn shrink(&self, mut budget: usize, mut fails: impl FnMut(&Self) -> bool) -> Self {
        let mut best = self.choices.clone();
        let mut width = best.len().next_power_of_two();
        let mut improved = false;
        while width > 0 {
            let mut start = 0;
            while start < best.len() && budget > 0 {
                let end = (start + width).min(best.len());
                let without = [&best[..start], &best[end..]].concat();
                let zeroed = [&best[..start], &vec![0; end - start], &best[end..]].concat();
                let mut candidates = [without, zeroed].into_iter().filter(|choices| *choices != best);
                budget = budget.saturating_sub(2);
                match candidates.find(|choices| fails(&Self { choices: choices.clone(), read: 0 })) {
                    Some(simpler) => (best, improved) = (simpler, true),
                    None => start += width,
                }
            }
            width = if width == 1 && std::mem::take(&mut improved) { 8 } else { width / 2 };
        }
        Self { choices: best, read: 0 }
    }
}
