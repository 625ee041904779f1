const SECRET_PART =
  /token(?!s|iz)|secret(?!ar)|passw|passphrase|passcode|(?:api|access|private|signing|subscription|license|encryption|auth|app|functions)key|sessid|sessionid|sessionkey|csrf|xsrf|credential|saml(?:response|request)|codeverifier|cardnumber/;
const SECRET_WORD =
  /^(?:auth|authorization|authentication|bearer|jwt|signature|hmac|assertion|pwd|pass|otp|totp|pin|cvv|cvc|sid|session|cookies?)$/;
/** A name that ends so describes a secret, as `token_type` does, and is none. */
const DESCRIBING_WORD =
  /^(?:types?|count|length|expires?|expiry|expiration|in|at|ttl|timeout|url|uri|endpoint|name|methods?|algorithm|version|supported|enabled|required|status|mode|label|policy)$/;
/** In a URL or a form these are OAuth's code and the keys and signatures of APIs. Elsewhere they are ordinary words. */
const SECRET_PARAMETER = /^(?:code|key|sig|ticket|appid)$/i;

/** Whether a field, a parameter or a key with this name holds a credential. */
export function isSecretName(name: string): boolean {
  if (name.length > 200) return false;
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .match(/[a-z]+/g);
  const last = words?.at(-1);
  if (!words || last === undefined || DESCRIBING_WORD.test(last)) return false;
  const joined = words.join('');
  return (
    !joined.startsWith('accesscontrol') &&
    (SECRET_PART.test(joined) || SECRET_WORD.test(last) || (words[0] === 'auth' && last === 'code'))
  );
}

export function isSecretParameter(name: string, value: string): boolean {
  return isSecretName(name) || (SECRET_PARAMETER.test(name) && value.length >= 6);
}
