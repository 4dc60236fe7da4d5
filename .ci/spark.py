"""Runs docs/tables.md with its block for Spark, which needs Java and so is not among the tests."""

import doctest
import os
import re
import sys
import tempfile
from pathlib import Path

page = (Path(__file__).resolve().parents[1] / "docs" / "tables.md").read_text(encoding="utf-8")
code = "\n".join(re.findall(r"^```(?:pycon|python)\n(.*?)^```$", page, re.M | re.S))
os.environ |= {"SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
os.environ["PYSPARK_SUBMIT_ARGS"] = "--conf spark.ui.enabled=false pyspark-shell"
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    example = doctest.DocTestParser().get_doctest(code, {}, "tables.md", None, 0)
    failed, _ = doctest.DocTestRunner().run(example)
sys.exit(bool(failed) or "SparkSession" not in code)
