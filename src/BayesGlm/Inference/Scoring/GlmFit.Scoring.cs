using System.Diagnostics.CodeAnalysis;
using BayesGlm.Data.Sources;

namespace BayesGlm;

public sealed partial class GlmFit
{
    /// <summary>Makes a predictor for single records, as a service needs. It takes milliseconds, so keep it.</summary>
    /// <typeparam name="TRecord">
    /// A type with a public property or field for each column that the formula's right side, and any exposure, read.
    /// It may also be a dictionary by name, a <c>JsonElement</c> or a <c>JsonObject</c>. Where no name matches exactly,
    /// case and punctuation are ignored, so that <c>VehicleAge</c> serves for <c>vehicle_age</c>.
    /// </typeparam>
    /// <exception cref="GlmException">
    /// A column has no member, or its member has a type that does not suit it.
    /// </exception>
    public Scorer<TRecord> CreateScorer<[DynamicallyAccessedMembers(RecordMembers.Needed)] TRecord>() => new(Predictor);
}
