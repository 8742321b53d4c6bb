export interface Socket {
  read(): Promise<string | null>;
  close(): void;
}

/** Reads until the other side is done, then closes the socket, whatever happens. */
export async function readAll(socket: Socket): Promise<string> {
  let text = "";
  try {
    for (let part; (part = await socket.read()) !== null;) text += part;
    return text;
  } finally {
    socket.close();
  }
}
