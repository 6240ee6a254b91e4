//! Reading and writing integers of a fixed width.

use fastrand::Rng;

use super::Pieces;
use crate::commands::emod::binary::{IntReader, IntType};
use crate::emod::Integer;

fn repacked<T: Integer>(input: Pieces<'_>, kind: IntType) -> Vec<u8> {
    let (mut reader, mut bytes) = (IntReader::<_, T>::new(input, kind), Vec::new());
    while let batch @ [_, ..] = reader.read_batch().unwrap() {
        assert_eq!(kind.pack(batch, &mut bytes), batch.len());
    }
    bytes
}

#[test]
fn binary_integers_read_back_in_any_pieces() {
    let mut rng = Rng::with_seed(5);
    for name in IntType::NAMES {
        let kind = IntType::named(name).unwrap();
        let bytes: Vec<u8> = (0..4000).map(|_| rng.u8(..)).collect();
        let again = if name.starts_with('i') { repacked::<i64> } else { repacked::<u64> };
        assert_eq!(again(Pieces(&bytes, rng.fork()), kind), bytes, "{kind}");
    }
}
