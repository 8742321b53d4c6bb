import { describe, it } from "../deps.ts";
import { isolate } from "../mod.ts";
import { Report } from "./report.ts";

describe("Report.run", () => {
  it("publishes a summary of what it downloads", async () => {
    const report = new Report();
    using others = isolate(report, "run", { exclude: "summarize" });
    others.value.download.returnValue = [3, 4];

    await report.run();

    others.value.publish.assertCalledOnceWith("2 sales, 7 in all");
  });

  it("publishes nothing when there are no sales", async () => {
    const report = new Report();
    using others = isolate(report, "run");
    others.value.download.returnValue = [];

    await report.run();

    others.value.publish.assertNotCalled();
  });
});
