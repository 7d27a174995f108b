# From this folder: conda env create -f environment.yml
# mamba, micromamba and Binder read it too. A test keeps it in step with pyproject.toml.
name: durakit
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.13
  - babel>=2.12
  - charset-normalizer>=3.3
  - cycler>=0.12
  - ipykernel>=6.29
  - ipython>=8.20
  - ipywidgets>=8.1
  - jupyter_client>=8.6
  - jupyter_core>=5.7
  - jupyterlab>=4.2
  - markdown-it-py>=3
  - matplotlib-base>=3.9
  - mdit-py-plugins>=0.4
  - nbclient>=0.10
  - nbformat>=5.10
  - numpy>=2
  - openpyxl>=3.1
  - pandas>=2.2
  - papermill>=2.6
  - pillow>=10
  - python-calamine>=0.4
  - pyyaml>=6
  - pyzmq>=25
  - scipy>=1.15
  - threadpoolctl>=3.5
  - tornado>=6.2
  - tqdm>=4.66
  - traitlets>=5.14
  - voila>=0.5.8
  - xlrd>=2
  - xlsxwriter>=3.2
  # For PDF and Word.
  - pandoc>=3.6
  - pypandoc>=1.15
  - typst-py>=0.13
  # What pgmpy and ziamath need.
  - huggingface_hub
  - latex2mathml
  - networkx
  - opt_einsum
  - scikit-base
  - scikit-learn
  - statsmodels
  - pip
  - pip:
      # conda-forge's pgmpy is older and needs PyTorch, and it has no ziamath.
      - pgmpy>=1.1
      - ziamath>=0.12
      - "."
