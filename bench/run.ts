/** Runs the benchmark and prints its tables. The name of a part, such as `suite`, picks it. */
import { cpus } from "node:os";
import process from "node:process";

const picked = process.argv.slice(2);
console.log(`${cpus().length} × ${cpus()[0]?.model}\n`);
for (
  const part of picked.length ? picked : ["suite", "first", "deep", "repeats", "growth", "loops"]
) {
  await import(`./${part}.ts`);
}
