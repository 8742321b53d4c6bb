// Runs the examples under both runners.
import { install, step } from "./tools.mjs";

install(".");
step("deno", ["test", "--allow-read", "examples"]);
step("bun", ["test", "./examples"]);
