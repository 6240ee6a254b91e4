//! `--raw`: the compression of HUS as a filter, for any bytes.

use std::io::Write;

use anyhow::Result;

use crate::cli::{Data, Tool};
use crate::embroidery::compression::{compress, decompress_to_end};

/// As many bytes as a design may have records.
const MAX_LEN: usize = 16_000_000;
/// Room for that many of the longest code words, and their tables.
const MAX_STREAM_LEN: u64 = 4 * MAX_LEN as u64;

pub fn run(tool: &Tool) -> Result<()> {
    tool.require_one_input("--raw")?;
    if tool.common.encode && !tool.common.test {
        tool.filter(Data::Plain, Data::Binary, |input, output| {
            Ok(output.write_all(&compress(&input.contents(MAX_LEN as u64)?))?)
        })
    } else {
        tool.filter(Data::Binary, Data::Plain, |input, output| {
            let data = decompress_to_end(&input.contents(MAX_STREAM_LEN)?, MAX_LEN)
                .map_err(|error| anyhow::anyhow!("the stream {error}"))?;
            Ok(output.write_all(&data)?)
        })
    }
}
