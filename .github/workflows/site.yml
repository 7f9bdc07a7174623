name: Site

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

# One at a time, so that an older site cannot replace a newer one.
concurrency: site

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    env:
      RUSTUP_TOOLCHAIN: "1.95"
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install --profile minimal --no-self-update 1.95
      - run: rustup target add wasm32-unknown-unknown
      - run: .ci/site target/pages
      - run: .ci/notices wasm32-unknown-unknown --no-default-features >target/pages/licences.txt
      - run: cp "$(rustc --print sysroot)/share/doc/rust/COPYRIGHT-library.html" target/pages/licences-rust.html
      - uses: actions/upload-pages-artifact@v4
        with:
          path: target/pages

  deploy:
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 15
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4
