"""Plans, schedules and problems as sentences, for the pages, exports and command line alike."""

from mbptm.words import problems as problems  # Importing it gives every problem its sentence.
