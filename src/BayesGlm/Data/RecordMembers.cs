using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;

namespace BayesGlm.Data;

/// <summary>Finds the members of a type that become columns.</summary>
internal static class RecordMembers
{
    public const DynamicallyAccessedMemberTypes Needed = DynamicallyAccessedMemberTypes.PublicProperties | DynamicallyAccessedMemberTypes.PublicFields;

    private const BindingFlags PublicInstance = BindingFlags.Public | BindingFlags.Instance;

    /// <summary>Reads a property or field of a record, boxed.</summary>
    public static Func<object, object?> Reader(MemberInfo member) => member is PropertyInfo property
        ? record => property.GetValue(record, BindingFlags.DoNotWrapExceptions, null, null, null)
        : ((FieldInfo)member).GetValue;

    /// <summary>The public properties and fields.</summary>
    public static MemberInfo[] Find([DynamicallyAccessedMembers(Needed)] Type type)
    {
        IEnumerable<MemberInfo> properties = type.GetProperties(PublicInstance)
            .Where(property => property is { GetMethod.IsPublic: true, PropertyType.IsByRefLike: false } && property.GetIndexParameters().Length == 0);

        // A derived type's member comes before the one that it hides.
        MemberInfo[] members = [.. properties.Concat(type.GetFields(PublicInstance)).DistinctBy(member => member.Name)];
        return members.Length > 0 && !typeof(IEnumerable).IsAssignableFrom(type)
            ? members
            : throw GlmException.Of(
                $"The type {type.Name} is not a record with public properties or fields. Select each item into one, such as new {{ x = item }}, or add columns with Dataset.With.");
    }
}
