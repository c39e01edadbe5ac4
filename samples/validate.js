// Rest on a regex to have it explained. Two of these have a fault, which Derivex underlines.

export const time = /^([01]\d|2[0-3]):[0-5]\d$/;

export const shipName = /^([A-Za-z]+ ?)+$/;

export const cargo = /^(?:\w+|oil)$/;
