// Reads a dataset in DuckDB, and compares it with our own summary. Then writes copies
// of it beside it, as FILE.N.copy.
// Usage: node duckdb.js FILE SUMMARY_JSON
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";

const [path, summaryJSON] = process.argv.slice(2);
const summary = JSON.parse(summaryJSON);
const database = await DuckDBInstance.create(":memory:", { autoinstall_known_extensions: "false" });
const connection = await database.connect();
const file = `'${path.replaceAll("'", "''")}'`;

/** @type {(sql: string) => Promise<unknown[][]>} */
const query = async (sql) => (await connection.runAndReadAll(sql)).getRowsJson();

assert.deepEqual(await query(`SELECT count(*)::INT, count(DISTINCT record)::INT, count(DISTINCT system_id)::INT FROM ${file}`), [
  [summary.records, summary.records, summary.systems],
]);
assert.deepEqual(Object.fromEntries(await query(`SELECT labeller, count(*)::INT FROM ${file} GROUP BY labeller`)), summary.labellers);

/** @type {(count: string, spread: {min: number, max: number, mean: number}) => Promise<void>} */
async function checkSpread(count, { min, max, mean }) {
  const got = await query(`SELECT min(n)::INT, max(n)::INT, sum(n)::INT FROM (SELECT ${count} AS n FROM ${file})`);
  assert.deepEqual(got, [[min, max, Math.round(mean * summary.records)]]);
}
await checkSpread("len(periods)", summary.chain_length);
await checkSpread("len([j FOR j IN jlds IF j.chain = chain])", summary.jlds_per_chain);

const broken = `SELECT count(*)::INT FROM ${file} WHERE NOT coalesce(
  latency <= budget AND budget < unconstrained AND budget = chains[chain + 1].budget
  AND periods = [tasks[i + 1].period FOR i IN chains[chain + 1].tasks]
  AND wcets = [tasks[i + 1].wcet FOR i IN chains[chain + 1].tasks]
  AND len([j FOR j IN jlds IF j.hyperperiod % tasks[j.pred + 1].period != 0]) = 0, false)`;
assert.deepEqual(await query(broken), [[0]]);

const metadata = Object.fromEntries(await query(`SELECT decode(key), decode(value) FROM parquet_kv_metadata(${file})`));
assert.equal(metadata["jldsynth.dataset.version"], "2");
assert.equal(metadata["jldsynth.dataset.hash"], summary.hash);

const manual = readFileSync(new URL("../docs/reference/dataset.md", import.meta.url), "utf8");
const [, example] = /```sql\n([^`]*)```/.exec(manual) ?? assert.fail("docs/reference/dataset.md has no query");
assert.equal((await query(example.replace("'data.parquet'", file))).length, Object.keys(summary.labellers).length);
const formats = ["COMPRESSION snappy", "COMPRESSION zstd, PARQUET_VERSION V2", "COMPRESSION gzip", "COMPRESSION lz4", "COMPRESSION brotli"];
await Promise.all(formats.map((options, n) => query(`COPY (FROM ${file}) TO ${file.slice(0, -1)}.${n}.copy' (FORMAT parquet, ${options})`)));
console.log(`${summary.records} records of ${summary.systems} systems agree`);
