//! Where the loops of a segment of commands are, and which of them the optimiser may read.

/// Loops up to this long are called idioms. They tend to recur, so each distinct one is optimised
/// only once, with all its inner loops.
pub(super) const IDIOM_LEN: usize = 64;

/// A loop's place in the order of the `p`s. The loops inside it have the numbers that follow.
pub(super) type LoopNumber = u32;

#[derive(Clone, Copy)]
pub(super) struct Span {
    /// The index of the command after its `p`.
    pub body: u32,
    /// The index of the command after its `q`.
    pub end: u32,
    /// The first loop that starts after its end.
    pub after: LoopNumber,
    /// The loop around it, or else itself.
    pub parent: LoopNumber,
    /// What optimising all of it may cost: each command, once for each loop that it is in.
    pub compile_cost: u32,
    /// Whether the loop is a stub, whose commands the optimiser does not read. Every loop starts as
    /// one, except those inside an idiom.
    pub is_stub: bool,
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
            let (next, count) = (index as u32 + 1, spans.len() as LoopNumber);
            if commands[index] == b'p' {
                let parent = if depth == 0 { count } else { open };
                spans.push(Span {
                    body: next,
                    end: 0,
                    after: 0,
                    parent,
                    compile_cost: 0,
                    is_stub: true,
                });
                (open, depth) = (count, depth + 1);
                continue;
            }
            let (span, inner) = spans[open as usize..].split_first_mut().expect("it is open");
            (span.end, span.after) = (next, count);
            span.compile_cost = span.compile_cost.saturating_add(span.len() as u32);
            if span.len() <= IDIOM_LEN {
                inner.iter_mut().for_each(|inner| inner.is_stub = false);
            }
            let Span { parent, compile_cost, .. } = *span;
            (open, depth) = (parent, depth - 1);
            if depth > 0 {
                spans[parent as usize].compile_cost =
                    spans[parent as usize].compile_cost.saturating_add(compile_cost);
            }
        }
        Self { commands, spans }
    }

    pub fn count(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub fn span(&self, number: LoopNumber) -> &Span {
        &self.spans[number as usize]
    }

    /// What follows the loop's `p`, up to and including its `q`.
    pub fn text(&self, number: LoopNumber) -> &'a [u8] {
        let span = self.span(number);
        &self.commands[span.body as usize..span.end as usize]
    }

    pub fn parent(&self, number: LoopNumber) -> Option<LoopNumber> {
        Some(self.span(number).parent).filter(|&parent| parent != number)
    }

    pub fn children(&self, number: LoopNumber) -> impl Iterator<Item = LoopNumber> {
        self.within(number, |_| false).skip(1)
    }

    /// The loop, its children, and the children of each of those that `descend` accepts, in order.
    pub fn within(
        &self,
        number: LoopNumber,
        descend: impl Fn(LoopNumber) -> bool,
    ) -> impl Iterator<Item = LoopNumber> {
        std::iter::successors(Some(number), move |&last| {
            let next =
                if last == number || descend(last) { last + 1 } else { self.span(last).after };
            (next < self.span(number).after).then_some(next)
        })
    }

    /// Yields the loop and the inner loops that the optimiser sees, which excludes those inside
    /// stubs.
    pub fn visible(&self, number: LoopNumber) -> impl Iterator<Item = LoopNumber> {
        self.within(number, |inner| !self.span(inner).is_stub)
    }

    /// How many of the loop's commands the optimiser reads, unless that is more than `limit`.
    pub fn visible_len(&self, number: LoopNumber, limit: usize) -> Option<usize> {
        // Each loop is at least one command, so there is no need to look at more.
        let spans = self.visible(number).take(limit).map(|inner| self.span(inner));
        let hidden: usize = spans.filter(|span| span.is_stub).map(|span| span.len() - 1).sum();
        Some(self.span(number).len() - hidden).filter(|&len| len <= limit)
    }

    /// Expands a stub, so that the optimiser reads its commands. The loops around it must be
    /// expanded already.
    pub fn expand(&mut self, number: LoopNumber) {
        self.spans[number as usize].is_stub = false;
    }
}
