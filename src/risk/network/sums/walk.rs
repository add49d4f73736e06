//! Visits every combination of some variables' states, keeping its place in several tables at once.

/// The innermost variables are listed in advance, up to this many combinations.
const LISTED: usize = 256;

/// How far apart a variable's states lie in a table; 0 if the table does not hold it.
fn stride(sizes: &[usize], scope: &[usize], variable: usize) -> usize {
    let after = |at: usize| scope[at + 1..].iter().map(|later| sizes[*later]).product();
    scope.iter().position(|held| *held == variable).map_or(0, after)
}

/// Calls `visit` with the index into each of the `tables`. The last of `variables` changes fastest.
#[inline]
pub fn walk<const N: usize>(
    sizes: &[usize],
    variables: &[usize],
    tables: [&[usize]; N],
    mut visit: impl FnMut([usize; N]),
) {
    let list = |variables: &[usize]| {
        variables.iter().fold(vec![[0; N]], |places, variable| {
            let strides = tables.map(|scope| stride(sizes, scope, *variable));
            let spread = |place: [usize; N]| {
                (0..sizes[*variable])
                    .map(move |state| std::array::from_fn(|at| place[at] + state * strides[at]))
            };
            places.into_iter().flat_map(spread).collect()
        })
    };
    let (mut split, mut listed) = (variables.len(), 1);
    while split > 0 && listed < LISTED {
        split -= 1;
        listed *= sizes[variables[split]];
    }
    let inner = list(&variables[split..]);
    for outer in list(&variables[..split]) {
        for mut place in inner.iter().copied() {
            for at in 0..N {
                place[at] += outer[at];
            }
            visit(place);
        }
    }
}
