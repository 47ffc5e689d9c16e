"""Alias of the old name; to be removed."""

from socialfield.fitting.flows.report import REPORT_VERSION as REPORT_VERSION
from socialfield.fitting.flows.report import plain_data as plain_data
from socialfield.fitting.flows.report import report as report
