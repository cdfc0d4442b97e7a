/** What a workbench needs from the application around it. File names have no folder. */
export interface Host {
  fileExists(name: string): Promise<boolean>;
  /** Creates or replaces the file, and gives its path as the user knows it. */
  saveFile(name: string, text: string): Promise<string>;
  confirm(question: Question): Promise<boolean>;
}

export interface Question {
  readonly title: string;
  readonly body: string;
  /** The label of the button that says yes. */
  readonly accept: string;
}
