//! Where the loops of a stretch of commands are, and which of them the optimiser may read.

/// Loops up to this long are idioms. They recur, so each is optimised only once, and whole.
pub(super) const IDIOM_LEN: usize = 64;

/// A loop's place in the order of the `p`s. The loops inside it have the numbers that follow.
pub(super) type Number = u32;

#[derive(Clone, Copy)]
pub(super) struct Span {
    /// The index of the command after its `p`.
    pub body: u32,
    /// The index of the command after its `q`.
    pub end: u32,
    /// The first loop that starts after its end.
    pub after: Number,
    /// The loop around it, or else itself.
    pub parent: Number,
    /// What optimising all of it may cost: each command, once for each loop that it is in.
    pub price: u32,
    /// Whether the optimiser must leave it unread. Every loop starts so, but for an idiom's parts.
    pub shut: bool,
}

impl Span {
    /// How many commands it has, with its `p` and `q`.
    pub fn len(&self) -> usize {
        (self.end - self.body) as usize + 1
    }
}

pub(super) struct Outline<'a> {
    pub commands: &'a [u8],
    spans: Vec<Span>,
}

impl<'a> Outline<'a> {
    /// The outline of balanced `commands`.
    pub fn new(commands: &'a [u8]) -> Self {
        let (mut spans, mut open) = (Vec::<Span>::new(), 0);
        let mut depth = 0_usize;
        for index in memchr::memchr2_iter(b'p', b'q', commands) {
            let (next, count) = (index as u32 + 1, spans.len() as Number);
            if commands[index] == b'p' {
                let parent = if depth == 0 { count } else { open };
                spans.push(Span { body: next, end: 0, after: 0, parent, price: 0, shut: true });
                (open, depth) = (count, depth + 1);
                continue;
            }
            let (span, inner) = spans[open as usize..].split_first_mut().expect("it is open");
            (span.end, span.after) = (next, count);
            span.price = span.price.saturating_add(span.len() as u32);
            if span.len() <= IDIOM_LEN {
                inner.iter_mut().for_each(|inner| inner.shut = false);
            }
            let Span { parent, price, .. } = *span;
            (open, depth) = (parent, depth - 1);
            if depth > 0 {
                spans[parent as usize].price = spans[parent as usize].price.saturating_add(price);
            }
        }
        Self { commands, spans }
    }

    pub fn count(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub fn span(&self, number: Number) -> &Span {
        &self.spans[number as usize]
    }

    /// What follows the loop's `p`, up to and including its `q`.
    pub fn text(&self, number: Number) -> &'a [u8] {
        let span = self.span(number);
        &self.commands[span.body as usize..span.end as usize]
    }

    pub fn parent(&self, number: Number) -> Option<Number> {
        Some(self.span(number).parent).filter(|&parent| parent != number)
    }

    pub fn children(&self, number: Number) -> impl Iterator<Item = Number> {
        self.within(number, |_| false).skip(1)
    }

    /// The loop, its children, and the children of each of those that `descend` accepts, in order.
    pub fn within(
        &self,
        number: Number,
        descend: impl Fn(Number) -> bool,
    ) -> impl Iterator<Item = Number> {
        std::iter::successors(Some(number), move |&last| {
            let next =
                if last == number || descend(last) { last + 1 } else { self.span(last).after };
            (next < self.span(number).after).then_some(next)
        })
    }

    /// The loop and those in it that the optimiser meets: all but the insides of shut ones.
    pub fn visible(&self, number: Number) -> impl Iterator<Item = Number> {
        self.within(number, |inner| !self.span(inner).shut)
    }

    /// How many of the loop's commands the optimiser reads, unless that is more than `limit`.
    pub fn visible_len(&self, number: Number, limit: usize) -> Option<usize> {
        // Each loop is at least one command, so there is no need to look at more.
        let spans = self.visible(number).take(limit).map(|inner| self.span(inner));
        let hidden: usize = spans.filter(|span| span.shut).map(|span| span.len() - 1).sum();
        Some(self.span(number).len() - hidden).filter(|&len| len <= limit)
    }

    /// Lets the optimiser read the loop's own commands. The loops around it must be open.
    pub fn open(&mut self, number: Number) {
        self.spans[number as usize].shut = false;
    }
}
