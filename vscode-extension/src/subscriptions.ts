/** What is to be disposed of when its owner ends. */
export type Subscriptions = { dispose(): unknown }[];
