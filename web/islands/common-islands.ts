import { Password, Profile } from './accounts.tsx';
import { CallForm } from './call-form.tsx';
import { Keys } from './keys.tsx';
import { ReadingControls, StartReading } from './reading.tsx';
import { SearchBox } from './search-box.tsx';
import { ShelfEntry } from './shelf-entry.tsx';
import { SignIn, SignOut } from './sign-in.tsx';

/** What a visitor or a reader meets. Every page loads these, as `app.js`, so add nothing that only staff use. */
export const COMMON_ISLANDS = {
  CallForm,
  Keys,
  Password,
  Profile,
  ReadingControls,
  SearchBox,
  ShelfEntry,
  SignIn,
  SignOut,
  StartReading,
};
