/** Call it from a click or a key press. */
export async function copyText(text: string): Promise<void> {
  // A page that is served over plain HTTP has no clipboard API.
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  const onCopy = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  window.addEventListener('copy', onCopy, true);
  const isCopied = document.execCommand('copy');
  window.removeEventListener('copy', onCopy, true);
  if (!isCopied) throw new Error('the browser does not allow it');
}
