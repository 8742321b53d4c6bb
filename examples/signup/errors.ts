export class AlreadySignedUp extends Error {}
