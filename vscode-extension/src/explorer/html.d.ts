/** The bundler reads a page in as text. */
declare module '*.html' {
  const text: string;
  export default text;
}
