// The 2014 Kuskokwim model for TMB, from the equations in docs/methods/multi-index-run.md.
#include <TMB.hpp>

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_VECTOR(harvest);
  DATA_IVECTOR(year); DATA_IVECTOR(project); DATA_VECTOR(fish);
  DATA_IVECTOR(total_year); DATA_VECTOR(total); DATA_VECTOR(total_se);
  DATA_IVECTOR(week_year); DATA_IVECTOR(gear); DATA_VECTOR(needed); DATA_VECTOR(effort);
  PARAMETER_VECTOR(ln_run); PARAMETER_VECTOR(ln_k); PARAMETER_VECTOR(ln_q); PARAMETER_VECTOR(ln_m);

  vector<Type> run = exp(ln_run), k = exp(ln_k), m = exp(ln_m);
  Type nll = 0;
  for (int i = 0; i < fish.size(); i++) {
    Type mean = (run(year(i)) - harvest(year(i))) / k(project(i));
    nll -= dnbinom2(fish(i), mean, mean + mean * mean / m(project(i)), true);
  }
  for (int i = 0; i < total.size(); i++) nll += 0.5 * pow((total(i) - run(total_year(i))) / total_se(i), 2);

  vector<Type> squares(ln_q.size()), weeks(ln_q.size());
  squares.setZero(); weeks.setZero();
  for (int i = 0; i < effort.size(); i++) {
    Type residual = log(effort(i)) + ln_q(gear(i)) - log(-log(1 - needed(i) / run(week_year(i))));
    squares(gear(i)) += residual * residual;
    weeks(gear(i)) += 1;
  }
  return nll + 0.5 * (weeks * log(squares)).sum();
}
