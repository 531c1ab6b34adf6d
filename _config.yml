title: Beyond Markowitz
author: the Beyond Markowitz authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, README.md, benchmarks, docs, scripts, slides, src, tests]

# The extension below runs the notebooks: side by side, and again when the library changes.
execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: ""
  colab_url: ""

latex:
  use_jupyterbook_latex: false

sphinx:
  recursive_update: true
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx.ext.githubpages
    - sphinx_proof
    - sphinx_exercise
    - sphinx_multitoc_numbering
    - sphinx-mathjax-offline
    - beyond_markowitz_book.site.extension
    - beyond_markowitz_book.slides.deck
  config:
    language: en
    myst_heading_anchors: 3
    # Without this, every page would fetch require.js and a widget manager.
    nb_ipywidgets_js: {}
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    add_module_names: false
    autodoc_default_options: {members: true}
    autodoc_member_order: bysource
    autodoc_typehints: none
    autodoc_preserve_defaults: true
    napoleon_use_ivar: true
    html_domain_indices: false
    html_theme_options:
      # Otherwise the phone menu does not open, and search shows twice.
      navbar_persistent: []
      use_fullscreen_button: false
      # It would float over the figures' controls.
      back_to_top_button: false
