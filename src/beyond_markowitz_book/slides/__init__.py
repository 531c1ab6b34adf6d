"""A reveal.js deck for each chapter, with the chapter's own figures and equations."""
