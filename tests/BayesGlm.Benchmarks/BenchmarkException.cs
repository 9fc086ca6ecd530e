namespace BayesGlm.Benchmarks;

/// <summary>A workload could not be measured, as when its peer is not installed.</summary>
internal sealed class BenchmarkException(string message) : Exception(message);
