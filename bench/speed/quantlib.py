"""Times QuantLib on the workloads that arrive as JSON on standard input. Prints one JSON row for each."""
import json
import math
import statistics
import sys
import time

import QuantLib as ql

TODAY = ql.Date(4, 1, 2027)
DAYS = ql.Actual365Fixed()
ql.Settings.instance().evaluationDate = TODAY


def process(quote, rate, dividend, volatility):
    curve = lambda value: ql.YieldTermStructureHandle(ql.FlatForward(TODAY, value, DAYS))
    surface = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), volatility, DAYS))
    return ql.BlackScholesMertonProcess(ql.QuoteHandle(quote), curve(dividend), curve(rate), surface)


def timed(name, engine, option, quote, calls):
    """The median time of a reprice after one quote moves. Building the option is not counted."""
    start_value, times = quote.value(), []
    for call in range(1, calls + 1):
        start = time.perf_counter()
        quote.setValue(start_value * (1 + 1e-13 * call))
        price = option.NPV()
        times.append(time.perf_counter() - start)
    print(json.dumps({"name": name, "engine": engine, "price": price, "milliseconds": 1e3 * statistics.median(times)}))


def sobol(name, trade, samples):
    """Each observation is one asset of a basket, with the same forward and covariances."""
    amounts, covariance = trade["amounts"][1:], [row[1:] for row in trade["covariance"][1:]]
    deviations = [math.sqrt(row[i]) for i, row in enumerate(covariance)]
    rate = -math.log(trade["discount"])
    quotes = [ql.SimpleQuote(abs(amount)) for amount in amounts]
    correlation = [[x / (a * b) for x, b in zip(row, deviations)] for row, a in zip(covariance, deviations)]
    assets = ql.StochasticProcessArray([process(q, rate, rate, d) for q, d in zip(quotes, deviations)], correlation)
    signs = ql.Array([math.copysign(1, amount) for amount in amounts])
    payoff = ql.AverageBasketPayoff(ql.PlainVanillaPayoff(ql.Option.Call, -trade["amounts"][0]), signs)
    option = ql.BasketOption(payoff, ql.EuropeanExercise(TODAY + 365))
    option.setPricingEngine(ql.MCEuropeanBasketEngine(assets, "lowdiscrepancy", timeSteps=1, requiredSamples=samples, seed=1))
    timed(name, f"Sobol, {samples + 1:,} paths", option, quotes[0], 1)


def turnbull_wakeman():
    """W4, with time rescaled so that its 252 dates fall on whole days."""
    scale = 365 / 252
    quote = ql.SimpleQuote(100)
    dates = [TODAY + day for day in range(1, 253)]
    option = ql.DiscreteAveragingAsianOption(
        ql.Average.Arithmetic, 0.0, 0, dates, ql.PlainVanillaPayoff(ql.Option.Call, 100), ql.EuropeanExercise(dates[-1])
    )
    option.setPricingEngine(ql.TurnbullWakemanAsianEngine(process(quote, 0.05 * scale, 0, 0.3 * math.sqrt(scale))))
    timed("W4", "Turnbull-Wakeman", option, quote, 3000)


trades = json.load(sys.stdin)
sobol("W1", trades["W1"], 2**16 - 1)
sobol("W2", trades["W2"], 2**16 - 1)
sobol("W3", trades["W3"], 2**17 - 1)
turnbull_wakeman()
