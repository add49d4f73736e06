//! A table whose rows are named by their parents' states, in any order.

use leadtime_base::FileError;

use super::builder::NetworkBuilder;

pub struct Given {
    node: usize,
    table: Vec<f64>,
    filled: Vec<bool>,
    otherwise: Option<Vec<f64>>,
}

impl Given {
    pub fn new(builder: &NetworkBuilder<'_>, at: usize, node: usize) -> Result<Given, FileError> {
        let table = vec![0.0; builder.room(at, node)?];
        Ok(Given { node, table, filled: vec![false; builder.network.rows(node)], otherwise: None })
    }

    /// `*` stands for every state of its parent. Rows may not overlap, so their order never matters.
    pub fn add(
        &mut self,
        builder: &NetworkBuilder<'_>,
        at: usize,
        states: &[&str],
        row: &[f64],
    ) -> Result<(), FileError> {
        let (network, node) = (&builder.network, self.node);
        let refuse = |message: String| builder.error(at, node, message);
        let parents = network.nodes[node].parents.iter().map(|parent| &network.nodes[*parent]);
        if states.len() != parents.len() {
            let names: Vec<&str> = parents.map(|parent| parent.name.as_str()).collect();
            let (found, names) = (states.len(), names.join(", "));
            return Err(refuse(format!(
                "a row names {found} states; name one for each parent ({names})"
            )));
        }
        if !builder.is_empty_row(node, row) {
            builder.check_row(node, &mut row.to_vec()).map_err(refuse)?;
        }
        let mut places = vec![0];
        for (parent, name) in parents.zip(states) {
            let size = parent.states.len();
            let named = match parent.state(name) {
                Ok(state) => state..state + 1,
                Err(_) if *name == "*" => 0..size,
                Err(message) => return Err(refuse(message)),
            };
            let spread = |place: usize| named.clone().map(move |state| place * size + state);
            places = places.into_iter().flat_map(spread).collect();
        }
        for place in places {
            if std::mem::replace(&mut self.filled[place], true) {
                let name = network.row_name(node, place);
                return Err(refuse(format!("two rows cover {name}; remove or narrow one")));
            }
            self.table[place * row.len()..][..row.len()].copy_from_slice(row);
        }
        Ok(())
    }

    /// The row for whatever no other covers.
    pub fn otherwise(
        &mut self,
        builder: &NetworkBuilder<'_>,
        at: usize,
        row: Vec<f64>,
    ) -> Result<(), FileError> {
        let refuse = |message: String| builder.error(at, self.node, message);
        builder.check_row(self.node, &mut row.clone()).map_err(refuse)?;
        match self.otherwise.replace(row) {
            Some(_) => Err(refuse("has two default rows; remove one".into())),
            None => Ok(()),
        }
    }

    pub fn finish(mut self, builder: &mut NetworkBuilder<'_>, at: usize) -> Result<(), FileError> {
        for (place, _) in self.filled.iter().enumerate().filter(|(_, filled)| !**filled) {
            let Some(row) = &self.otherwise else {
                let message = match builder.network.row_name(self.node, place) {
                    name if name.is_empty() => "has no numbers; add them".into(),
                    name => format!("no row covers {name}; add one"),
                };
                return Err(builder.error(at, self.node, message));
            };
            self.table[place * row.len()..][..row.len()].copy_from_slice(row);
        }
        builder.fill(at, self.node, self.table)
    }
}
