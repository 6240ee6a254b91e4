//! Seeded programs, rich in what an optimiser could get wrong.

use fastrand::Rng;

pub struct Generator {
    rng: Rng,
    text: String,
    at: i32,
    /// How far apart the cells in use are.
    spacing: i32,
    /// The counters of the open loops.
    counters: Vec<i32>,
    /// Out of 100, how often a statement breaks the pattern of a counted loop.
    irregularity: u8,
}

const VARIABLES: i32 = 7;

pub fn program(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let spacing = [1, 1, 1, 1, 1, 1, 1, 1, -1, -1, 2, 9, 9, 170, 499, 3333][rng.usize(..16)];
    let irregularity = [0, 0, 3, 10, 30][rng.usize(..5)];
    let mut generator =
        Generator { rng, text: String::new(), at: 0, spacing, counters: vec![], irregularity };
    generator.whole();
    generator.text
}

impl Generator {
    fn whole(&mut self) {
        // The pointer starts beside the ends of the tape, or where the engines must rotate the
        // tape.
        let start = [0, 0, 0, -3, 2995, -2995, 4998][self.rng.usize(..7)];
        self.run('r', 'l', start);
        for variable in 0..VARIABLES {
            self.go(variable);
            let value = [0, 0, 0, 0, 1, 2, 3, 5, 12, 128, 254, 255][self.rng.usize(..12)];
            self.run('i', 'd', value);
        }
        // Cells set before the first loop are unknown to the optimiser.
        self.go(VARIABLES);
        self.text += "ipdq";
        for _ in 0..self.rng.usize(1..5) {
            self.statement();
        }
        for variable in 0..VARIABLES {
            self.go(variable);
            self.text += "o";
        }
    }

    fn run(&mut self, up: char, down: char, count: i32) {
        let command = if count > 0 { up } else { down };
        self.text.extend(std::iter::repeat_n(command, count.unsigned_abs() as usize));
    }

    fn go(&mut self, variable: i32) {
        self.run('r', 'l', (variable - self.at) * self.spacing);
        self.at = variable;
    }

    fn misbehaves(&mut self) -> bool {
        self.rng.u8(..100) < self.irregularity
    }

    fn pick(&mut self) -> i32 {
        loop {
            let variable = self.rng.i32(0..VARIABLES);
            if !self.counters.contains(&variable) || self.misbehaves() {
                return variable;
            }
        }
    }

    fn add(&mut self, variable: i32, amount: i32) {
        self.go(variable);
        self.run('i', 'd', amount);
    }

    fn amount(&mut self) -> i32 {
        [1, 1, 1, 1, 2, 3, 7, 100, 256, -1, -1, -1, -2, -5, -130][self.rng.usize(..15)]
    }

    fn looping(&mut self, counter: i32, body: impl FnOnce(&mut Self)) {
        self.go(counter);
        self.text += "p";
        self.counters.push(counter);
        body(self);
        self.counters.pop();
        self.go(counter);
        self.text += "q";
    }

    fn transfer(&mut self, from: i32, targets: &[(i32, i32)]) {
        self.looping(from, |generator| {
            generator.add(from, -1);
            targets.iter().for_each(|&(target, amount)| generator.add(target, amount));
        });
    }

    fn statements(&mut self) {
        for _ in 0..self.rng.usize(1..4) {
            self.statement();
        }
    }

    fn statement(&mut self) {
        let (x, y, amount) = (self.pick(), self.pick(), self.amount());
        if self.misbehaves() {
            return self.disturbance(x);
        }
        let kinds = if self.counters.len() < 4 { 12 } else { 8 };
        match self.rng.u8(..kinds) {
            0 | 1 => self.add(x, amount),
            2 => {
                let second = self.amount();
                self.add(x, amount);
                self.add(x, second);
            }
            3 if x != y && self.rng.bool() => {
                self.transfer(x, &[(y, amount)]);
                self.transfer(y, &[(x, 1)]);
            }
            3 => self.transfer(x, &[]),
            4 if x != y => self.transfer(x, &[(y, amount)]),
            4..8 => {
                // A copy, by way of a scratch cell. Its source may be a counter.
                let (source, scratch) = (self.rng.i32(0..VARIABLES), self.rng.i32(-2..VARIABLES));
                if source != x && source != scratch && !self.counters.contains(&scratch) {
                    if self.rng.u8(..4) == 0 {
                        // The old value is used up or dropped first, so `x` settles.
                        self.transfer(x, &[(y, 1)][..usize::from(x != y)]);
                    }
                    self.transfer(source, &[(x, amount), (scratch, 1)]);
                    self.transfer(scratch, &[(source, 1)]);
                }
            }
            8 => self.looping(x, |generator| {
                generator.statements();
                generator.transfer(x, &[]);
            }),
            _ => self.counted_loop(x),
        }
    }

    fn counted_loop(&mut self, counter: i32) {
        let iterations = self.rng.i32(0..5);
        self.add(counter, iterations);
        let steps =
            ["d", "d", "d", "d", "d", "d", "dd", "ddd", "dddd", "idd", "ddi", "iidddd", "i"];
        let (step, first) = (steps[self.rng.usize(..steps.len())], self.rng.bool());
        self.looping(counter, |generator| {
            generator.text += if first { step } else { "" };
            generator.statements();
            generator.go(counter);
            generator.text += if first { "" } else { step };
        });
    }

    fn disturbance(&mut self, variable: i32) {
        self.go(variable);
        let stride = [1, -1, 2, -2, 4, 9, -9, 999, -1001, 5000, 10_000][self.rng.usize(..11)];
        let (before, after) = match self.rng.u8(..8) {
            0..3 => return self.text += "o",
            3 | 4 => ("p", "q"),
            5 => ("pd", "q"),
            6 => ("ppdq", "q"),
            // A counter that is carried along, leaving a trail.
            _ => ("pdpdrilqir", "q"),
        };
        self.text += before;
        self.run('r', 'l', if before.len() > 4 { 0 } else { stride });
        self.text += after;
    }
}

/// Balanced commands with no pattern at all.
pub fn noise(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let (mut text, mut depth) = (String::new(), 0);
    for _ in 0..rng.usize(..120) {
        let command = char::from(b"iiiidddllrrropq"[rng.usize(..15)]);
        if command != 'q' || depth > 0 {
            depth = depth + usize::from(command == 'p') - usize::from(command == 'q');
            text.push(command);
        }
    }
    text + &"dq".repeat(depth)
}
