//! The order in which bindings are taken.

use rustc_hash::FxHashSet as HashSet;
use std::hash::Hash;

use petgraph::Direction::Incoming;
use petgraph::algo::tarjan_scc;
use petgraph::visit::{EdgeFiltered, EdgeRef};

use super::{Kind, Pattern, VertexId};

/// Bindings by their numbers.
pub struct Order<V> {
    /// Those that can be taken, in order.
    pub taken: Vec<usize>,
    /// Those that never can, as they were written.
    pub blocked: Vec<usize>,
    /// The cause of that: each group of bindings that wait for each other.
    pub cycles: Vec<Vec<Wait<V>>>,
}

/// A binding on a cycle, and a variable of that cycle which it needs.
#[derive(Debug, PartialEq)]
pub struct Wait<V> {
    pub binding: usize,
    pub needs: V,
}

impl<V: Copy + Eq + Hash> Pattern<V> {
    /// The bindings as they were written, but each after some binding of every variable that it mentions.
    pub fn order(&self) -> Order<V> {
        let is_own = |vertex: &VertexId| matches!(self.graph[*vertex].kind, Kind::Element | Kind::Named);
        let mut unbound: HashSet<VertexId> = self.graph.node_indices().filter(is_own).collect();
        let (mut taken, mut blocked): (Vec<usize>, Vec<usize>) = (Vec::new(), (0..self.bindings.len()).collect());
        while let Some(next) = blocked.iter().position(|&it| self.sources(it).all(|source| !unbound.contains(&source)))
        {
            let binding = blocked.remove(next);
            unbound.remove(&self.bindings[binding]);
            taken.push(binding);
        }
        let cycles = if blocked.is_empty() { Vec::new() } else { self.cycles(&blocked, &unbound) };
        Order { taken, blocked, cycles }
    }

    /// The vertices that a binding waits for.
    fn sources(&self, binding: usize) -> impl Iterator<Item = VertexId> {
        let edges = self.graph.edges_directed(self.bindings[binding], Incoming);
        edges.filter(move |edge| edge.weight().binding() == Some(binding)).map(|edge| edge.source())
    }

    fn cycles(&self, blocked: &[usize], unbound: &HashSet<VertexId>) -> Vec<Vec<Wait<V>>> {
        let waiting = EdgeFiltered::from_fn(&self.graph, |edge| unbound.contains(&edge.source()));
        let waits_within = |component: Vec<VertexId>| {
            let wait = |&binding: &usize| {
                let is_inside = |source: &VertexId| component.contains(source) && unbound.contains(source);
                Some(Wait { binding, needs: self.graph[self.sources(binding).filter(is_inside).min()?].variable? })
            };
            blocked.iter().filter(|&&it| component.contains(&self.bindings[it])).filter_map(wait).collect::<Vec<_>>()
        };
        tarjan_scc(&waiting).into_iter().map(waits_within).filter(|cycle| !cycle.is_empty()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each binding is its variable, then the variables that it mentions, one letter for each.
    fn order(bindings: &[&str]) -> Order<char> {
        let mut pattern = Pattern::default();
        for mut letters in bindings.iter().map(|binding| binding.chars()) {
            pattern.bind(letters.next().unwrap(), Kind::Element, letters);
        }
        pattern.order()
    }

    #[test]
    fn a_binding_waits_for_its_variables_but_not_for_outer_ones() {
        assert_eq!(order(&["cb", "ax", "ba", "d"]).taken, [1, 2, 0, 3]);
    }

    #[test]
    fn a_second_binding_of_a_variable_opens_a_cycle() {
        let order = order(&["ab", "ba", "a"]);
        assert_eq!((order.taken, order.cycles), (vec![2, 1, 0], vec![]));
    }

    #[test]
    fn only_the_bindings_on_a_cycle_are_blamed() {
        let mut order = order(&["ab", "ba", "ca", "dd", "e"]);
        order.cycles.sort_by_key(|cycle| cycle[0].binding);
        let wait = |binding, needs| Wait { binding, needs };
        assert_eq!((order.taken, order.blocked), (vec![4], vec![0, 1, 2, 3]));
        assert_eq!(order.cycles, [vec![wait(0, 'b'), wait(1, 'a')], vec![wait(3, 'd')]]);
    }
}
