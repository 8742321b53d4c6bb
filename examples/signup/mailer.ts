export async function send(to: string, subject: string): Promise<void> {
  await fetch("http://localhost:8025/send", {
    method: "POST",
    body: JSON.stringify({ to, subject }),
  });
}
