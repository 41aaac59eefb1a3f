using System.Collections.Concurrent;
using System.Reflection;
using Newtonsoft.Json;

namespace SeisBridge.Interop.Bridge;

/// <summary>A static method under Entries/, with its parameters bound by name from JSON.</summary>
internal sealed class Entry
{
    private static readonly ConcurrentDictionary<string, Entry> Known = new();

    private readonly MethodInfo method;
    private readonly ParameterInfo[] parameters;
    private readonly string[] names;
    private readonly ArrayParameter?[] arrays;

    private Entry(string name)
    {
        string[] parts = name.Split('.');
        method = typeof(Entry).Assembly.GetType($"SeisBridge.Interop.Entries.{parts[0]}Entries")?.GetMethod(parts[^1])
            ?? throw new MissingMethodException($"There is no entry {name}.");
        parameters = method.GetParameters();
        names = Array.ConvertAll(parameters, parameter => Json.SnakeCase(parameter.Name!));
        arrays = Array.ConvertAll(parameters, ArrayParameter.For);
    }

    public static Entry Named(string name) => Known.GetOrAdd(name, key => new Entry(key));

    public string DescribeArrays()
    {
        var described = new List<string>();
        for (int i = 0; i < arrays.Length; i++)
        {
            if (arrays[i] is { } array)
            {
                described.Add($"\"{names[i]}\":[\"{array.NumPyType}\",{array.Dimensions},{(array.IsOutput ? 1 : 0)}]");
            }
        }

        return $"{{{string.Join(',', described)}}}";
    }

    public object? Invoke(string arguments, Work work)
    {
        object?[] values = Read(arguments);
        for (int i = 0; i < values.Length; i++)
        {
            ParameterInfo parameter = parameters[i];
            values[i] ??= parameter.ParameterType == typeof(Work) ? work
                : parameter.HasDefaultValue ? parameter.DefaultValue
                : Nullable.GetUnderlyingType(parameter.ParameterType) is not null ? null
                : throw new InputException($"{names[i]} needs a value, not None.");
        }

        return method.Invoke(null, BindingFlags.DoNotWrapExceptions, null, values, null);
    }

    private object?[] Read(string arguments)
    {
        object?[] values = new object?[parameters.Length];
        using var reader = new JsonTextReader(new StringReader(arguments)) { DateParseHandling = DateParseHandling.None };
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonToken.PropertyName)
        {
            string name = (string)reader.Value!;
            int index = Array.IndexOf(names, name);
            if (index < 0)
            {
                throw new ArgumentException($"{method.Name} has no parameter {name}.");
            }

            reader.Read();
            values[index] = arrays[index] is { } array ? array.Read(reader) : Json.Read(reader, parameters[index].ParameterType);
        }

        return values;
    }
}
