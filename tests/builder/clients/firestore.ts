import type { Firestore } from "@google-cloud/firestore";

export async function closeTickets(db: Firestore, team?: string): Promise<number> {
  let query = db.collection("tickets").where("open", "==", true);
  if (team) query = query.where("team", "==", db.collection("teams").doc(team));
  const { docs } = await query.get().catch(() => query.get());
  const batch = db.batch();
  for (const { id } of docs) batch.update(db.collection("tickets").doc(id), { open: false });
  await batch.commit();
  return docs.length;
}

export async function openTicket(db: Firestore, team: string): Promise<string> {
  const [ticket, owner] = [db.collection("tickets").doc(), db.collection("teams").doc(team)];
  await db.runTransaction(async (tx) => {
    if (!(await tx.get(owner)).exists) throw new RangeError("No such team");
    tx.set(ticket, { team: owner, open: true });
  });
  return ticket.id;
}
