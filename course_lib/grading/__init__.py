"""What ``course grade`` is made of. The command is the public interface, not these modules.

In the order of a run:

============  ==========================================================================
``collect``   finds the files in a folder or zip, with ``notebook`` and ``platforms``
``batch``     shares the notebooks among the cores, and skips those that ``store`` has
``examine``   runs one notebook, restarts it when it must, and marks what it returns
``kernel``    one Jupyter kernel under limits, in the ``sandbox``, below a ``warden``
``guest``     the other end: the only module that runs beside the student's code
``roster``    decides whose each file is, which attempt counts, and what to look at
``reports``   writes the table and the pages; ``gradebook`` fills in the platform's file
============  ==========================================================================
"""


class GradingError(Exception):
    """Something that stops the whole run. Its message tells the teacher what to do."""
