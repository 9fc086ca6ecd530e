// The words that every layer speaks. A file names any other folder that it uses.
global using System.Globalization;
global using System.Numerics.Tensors;
global using System.Runtime.CompilerServices;
global using BayesGlm.Data;
global using BayesGlm.Design;
global using BayesGlm.Families.Densities;
global using BayesGlm.Families.Moments;
global using BayesGlm.Model;
global using BayesGlm.Model.Evaluating;
global using BayesGlm.Numerics;
global using BayesGlm.Rows;
global using BayesGlm.Text;
global using static System.FormattableString;
