"""What MkDocs needs to build the manual from docs/."""
