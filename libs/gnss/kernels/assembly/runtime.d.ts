/** The compiler's own declarations lack this function of its smallest runtime. */
declare namespace heap {
  function reset(): void;
}
