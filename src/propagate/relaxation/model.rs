//! An integer program that every answer set satisfies, at the same costs.

use super::row::{Domain, Draft, Row, Sum, Term};

/// A rule on a positive cycle. Its head is supported from outside a set only if the body holds and the tail is outside.
#[derive(Clone)]
pub(super) struct Arc {
    /// One atom of the positive body that is in the component, if there is any.
    pub tail: Option<u32>,
    pub head: u32,
    pub body: Sum,
}

/// Atoms that depend on each other positively.
#[derive(Clone, Default)]
pub(super) struct Component {
    pub atoms: Vec<Sum>,
    pub arcs: Vec<Arc>,
}

#[derive(Clone, Default)]
pub(super) struct Model {
    /// For each column, the number that it had in the first model.
    pub origins: Vec<u32>,
    pub domains: Vec<Domain>,
    pub rows: Vec<Row>,
    pub costs: Sum,
    pub components: Vec<Component>,
}

/// What becomes of a column in another model.
#[derive(Clone)]
pub(super) enum Image {
    Column(u32),
    Value(i64),
    Sum(Box<Sum>),
}

/// Carries sums and rows over to a model with these domains.
pub(super) struct Mapping<'a> {
    pub images: &'a [Image],
    pub domains: &'a [Domain],
}

impl Mapping<'_> {
    fn terms(&self, terms: &[Term], constant: i128) -> Option<Sum> {
        let mut draft = Draft::default();
        draft.add_product(1, constant);
        for term in terms {
            match &self.images[term.index()] {
                Image::Column(column) => draft.add_term(*column, term.factor.into()),
                Image::Value(value) => draft.add_product(term.factor.into(), (*value).into()),
                Image::Sum(sum) => draft.add_sum(term.factor.into(), sum),
            }
        }
        draft.finish(self.domains)
    }

    pub fn sum(&self, sum: &Sum) -> Option<Sum> {
        self.terms(&sum.terms, sum.constant)
    }

    /// Nothing if it has become redundant or too large.
    pub fn row(&self, row: &Row) -> Option<Row> {
        Row::new(self.terms(&row.terms, 0)?, row.low, row.high, self.domains)
    }

    pub fn component(&self, component: &Component) -> Option<Component> {
        let atoms = component.atoms.iter().map(|atom| self.sum(atom)).collect::<Option<_>>()?;
        let arcs = component.arcs.iter().map(|arc| Some(Arc { body: self.sum(&arc.body)?, ..*arc }));
        let mut arcs: Vec<Arc> = arcs.collect::<Option<_>>()?;
        arcs.retain(|arc| arc.body != Sum::default());
        Some(Component { atoms, arcs })
    }
}

impl Model {
    /// The model within narrower domains, without the columns that they fix. Also gives the old number of each row.
    pub fn restricted(&self, narrower: &[Domain]) -> (Self, Vec<usize>) {
        let (mut model, mut images, mut sources) = (Self::default(), Vec::new(), Vec::new());
        for (&domain, &origin) in narrower.iter().zip(&self.origins) {
            if domain.is_fixed() {
                images.push(Image::Value(domain.low));
            } else {
                images.push(Image::Column(model.domains.len() as u32));
                model.domains.push(domain);
                model.origins.push(origin);
            }
        }
        let mapping = Mapping { images: &images, domains: &model.domains };
        for (number, row) in self.rows.iter().enumerate() {
            if let Some(row) = mapping.row(row) {
                model.rows.push(row);
                sources.push(number);
            }
        }
        // Only a rounding error at the limit of the magnitudes could lose them. Their least value is a valid stand-in.
        let least = || Sum { terms: Vec::new(), constant: self.costs.hull(narrower)[0] };
        model.costs = mapping.sum(&self.costs).unwrap_or_else(least);
        model.components = self.components.iter().filter_map(|component| mapping.component(component)).collect();
        (model, sources)
    }

    /// The columns, terms and arcs.
    pub fn size(&self) -> usize {
        let arcs: usize = self.components.iter().map(|component| component.arcs.len()).sum();
        self.domains.len() + self.rows.iter().map(|row| 2 + row.terms.len()).sum::<usize>() + 3 * arcs
    }
}
