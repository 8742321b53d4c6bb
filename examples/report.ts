/** A report whose steps each touch the outside world. */
export class Report {
  server = "http://localhost";

  async download(): Promise<number[]> {
    return await (await fetch(`${this.server}/sales`)).json();
  }

  summarize(sales: number[]): string {
    return `${sales.length} sales, ${sales.reduce((sum, sale) => sum + sale, 0)} in all`;
  }

  async publish(summary: string): Promise<void> {
    await fetch(`${this.server}/reports`, { method: "POST", body: summary });
  }

  async run(): Promise<void> {
    const sales = await this.download();
    if (sales.length) await this.publish(this.summarize(sales));
  }
}
