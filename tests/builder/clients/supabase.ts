import type { SupabaseClient } from "@supabase/supabase-js";

interface Table<Row> {
  Row: Row;
  Insert: Partial<Row>;
  Update: Partial<Row>;
  Relationships: [];
}
export type Client = SupabaseClient<{
  public: {
    Tables: {
      users: Table<{ id: string; team: string; archived: boolean }>;
      audit: Table<{ user_id: string; action: string }>;
    };
    Views: Record<never, never>;
    Functions: Record<never, never>;
  };
}>;

export async function listUsers(db: Client, team?: string): Promise<string[]> {
  let query = db.from("users").select("id").eq("archived", false);
  if (team) query = query.eq("team", team);
  let result = await query;
  if (result.status === 503) result = await db.from("users").select("id").eq("archived", false);
  if (result.error) throw new Error(result.error.message);
  return result.data.map(({ id }) => id);
}

export async function archive(db: Client, id: string): Promise<void> {
  const { error } = await db.from("users").update({ archived: true }).eq("id", id);
  if (error) throw new Error(error.message);
  await db.auth.admin.deleteUser(id);
  await db.from("audit").insert({ user_id: id, action: "archive" });
}
