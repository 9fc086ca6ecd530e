global using BayesGlm.Numerics;
global using BayesGlm.Text;
global using static System.FormattableString;
