// Runs `lib.rs` as WebAssembly: node run.mjs targets.wasm
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

const { instance } = await WebAssembly.instantiate(readFileSync(process.argv[2]));
const coroutines = instance.exports;

assert.equal(coroutines.nth_fibonacci(30), 832040);
assert.equal(coroutines.sum_of_inputs(20, 22), 42);
assert.equal(coroutines.sum_of_pinned(7), 42);
assert.equal(coroutines.digit_sum_by_fallback(1234), 10);
console.log("the coroutines give the right values");
