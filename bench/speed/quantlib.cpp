// Times QuantLib on one job, which arrives as words and numbers on standard input. Prints the price, and the milliseconds of a call.
#include <chrono>
#include <cmath>
#include <iomanip>
#include <iostream>
#include <ql/exercise.hpp>
#include <ql/instruments/asianoption.hpp>
#include <ql/instruments/basketoption.hpp>
#include <ql/pricingengines/asian/turnbullwakemanasianengine.hpp>
#include <ql/pricingengines/basket/choibasketengine.hpp>
#include <ql/pricingengines/basket/denglizhoubasketengine.hpp>
#include <ql/processes/blackscholesprocess.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>
#include <ql/version.hpp>

using namespace QuantLib;
using ext::shared_ptr;

const Date TODAY(21, December, 2026);
const double TURN_MS = 20;

template <class T = double> T next() {
  T value;
  QL_REQUIRE(std::cin >> value, "The job ends too soon");
  return value;
}

shared_ptr<GeneralizedBlackScholesProcess> processOf(shared_ptr<SimpleQuote> spot, double rate, double yield, double volatility) {
  auto curve = [](double value) { return Handle<YieldTermStructure>(ext::make_shared<FlatForward>(TODAY, value, Actual365Fixed())); };
  Handle<BlackVolTermStructure> surface(ext::make_shared<BlackConstantVol>(TODAY, NullCalendar(), volatility, Actual365Fixed()));
  return ext::make_shared<BlackScholesMertonProcess>(Handle<Quote>(spot), curve(yield), curve(rate), surface);
}

// Calls for a turn's time, or once if that takes longer. Each call gets a new factor for a quote. A quick job warms up first.
template <class Job> void report(Job job) {
  double price, elapsed;
  long calls, number = 0;
  for (int turn = 0; turn == 0 || (turn == 1 && calls > 1); turn++) {
    const auto start = std::chrono::steady_clock::now();
    calls = 0;
    do {
      price = job(1 + 1e-13 * ++number);
      calls++;
      elapsed = std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
    } while (elapsed < TURN_MS);
  }
  std::cout << std::setprecision(12) << price << " " << elapsed / calls << "\n";
}

// A call on a lognormal sum, with each term as one asset: its strike, rate and size, its amounts, and their covariances.
void basket(const std::string& engine) {
  const double strike = next(), rate = next();
  const Size size = next<Size>();
  Array signs(size);
  std::vector<shared_ptr<SimpleQuote>> quotes;
  for (Size i = 0; i < size; i++) {
    const double amount = next();
    signs[i] = amount < 0 ? -1 : 1;
    quotes.push_back(ext::make_shared<SimpleQuote>(std::abs(amount)));
  }
  Matrix covariance(size, size), correlation(size, size);
  for (double& entry : covariance) entry = next();
  std::vector<shared_ptr<GeneralizedBlackScholesProcess>> processes;
  for (Size i = 0; i < size; i++) {
    processes.push_back(processOf(quotes[i], rate, rate, std::sqrt(covariance[i][i])));
    for (Size j = 0; j < size; j++)
      correlation[i][j] = i == j ? 1 : covariance[i][j] / std::sqrt(covariance[i][i] * covariance[j][j]);
  }
  auto payoff = ext::make_shared<AverageBasketPayoff>(ext::make_shared<PlainVanillaPayoff>(Option::Call, strike), signs);
  BasketOption option(payoff, ext::make_shared<EuropeanExercise>(TODAY + 365));
  if (engine == "choi") option.setPricingEngine(ext::make_shared<ChoiBasketEngine>(processes, correlation, 10));
  else option.setPricingEngine(ext::make_shared<DengLiZhouBasketEngine>(processes, correlation));
  const double first = quotes[0]->value();
  report([&](double factor) {
    quotes[0]->setValue(first * factor);
    return option.NPV();
  });
}

// One asset's average: its spot, rate, yield and volatility, and its days from today. Then its options' signs and strikes.
struct Asians {
  double spot;
  shared_ptr<SimpleQuote> quote;
  shared_ptr<PricingEngine> engine;
  std::vector<Date> dates;
  std::vector<std::pair<Option::Type, double>> options;

  Asians() : spot(next()), quote(ext::make_shared<SimpleQuote>(spot)) {
    const double rate = next(), yield = next(), volatility = next();
    engine = ext::make_shared<TurnbullWakemanAsianEngine>(processOf(quote, rate, yield, volatility));
    for (int left = next<int>(); left > 0; left--) dates.push_back(TODAY + next<int>());
    for (int left = next<int>(); left > 0; left--) {
      const auto type = next() > 0 ? Option::Call : Option::Put;
      options.emplace_back(type, next());
    }
  }

  shared_ptr<Instrument> build(const std::pair<Option::Type, double>& terms) const {
    auto payoff = ext::make_shared<PlainVanillaPayoff>(terms.first, terms.second);
    auto exercise = ext::make_shared<EuropeanExercise>(dates.back());
    auto option = ext::make_shared<DiscreteAveragingAsianOption>(Average::Arithmetic, 0.0, 0, dates, payoff, exercise);
    option->setPricingEngine(engine);
    return option;
  }
};

// A reprice of one option that is already built.
void asian() {
  Asians asians;
  const auto option = asians.build(asians.options[0]);
  report([&](double factor) {
    asians.quote->setValue(asians.spot * factor);
    return option->NPV();
  });
}

// The loop that a user would write: on each of some markets, build and price each option of each average.
void loop() {
  const int markets = next<int>();
  std::vector<Asians> book(next<Size>());
  report([&](double factor) {
    double total = 0;
    for (int market = 0; market < markets; market++)
      for (const Asians& asians : book) {
        asians.quote->setValue(asians.spot * (factor + 1e-4 * market));
        for (const auto& terms : asians.options) total += asians.build(terms)->NPV();
      }
    return total;
  });
}

int main() {
  Settings::instance().evaluationDate() = TODAY;
  const auto job = next<std::string>();
  if (job == "version") std::cout << QL_VERSION << "\n";
  else if (job == "asian") asian();
  else if (job == "loop") loop();
  else basket(job);
}
